using System.Text.Json.Nodes;
using Jscd.Jpeg2000.Modelling;
using Jscd.Tests.Support;

namespace Jscd.Tests.Memory;

public class ModelCommandTests : Scratch
{
    private const string Link = "ldpc.code=nr-6336-4224 ldpc.schedule=layered ldpc.max-iterations=60 source.levels=4 channel.esn0-db=2";
    private const string Temporal = "feedback.model=temporal";

    private string Clip => Pans.Write(PathOf("pan.y4m"), 4);

    [Fact]
    public async Task The_picture_before_decodes_frames_below_the_capacity_of_the_channel()
    {
        JsonNode run = await Run(Clip, $"{Faded(-1.5)} {Temporal}");
        Assert.Equal((4, 2), (run.Number("joint.intact_frames"), run.Number("separate.intact_frames")));
        Assert.Equal(2, (await Run(Clip, $"{Faded(-1.5)} feedback.model=spatial feedback.model-budget=30")).Number("joint.intact_frames"));
    }

    [Fact]
    public async Task A_still_gains_from_the_frame_alone_and_never_from_the_picture_before()
    {
        const string Poor = $"{Link} channel.esn0-db=-0.45 input.frames=4 compare=off";
        string still = Write("still.png", Pans.Frame(0));
        JsonNode spatial = await Run(still, $"{Poor} feedback.model=spatial");
        Assert.InRange(spatial.Number("joint.intact_frames") - (await Run(still, Poor)).Number("joint.intact_frames"), 2, 4);
        Assert.Equal(spatial.Number("feedback.bytes"), (await Run(still, $"{Poor} {Temporal}")).Number("feedback.bytes"));
    }

    [Fact]
    public async Task A_cut_still_gains()
    {
        string clip = Pans.Write(PathOf("cuts.y4m"), [Pans.Frame(0), Pans.Frame(1), Pans.OtherScene(0), Pans.Frame(3)]);
        JsonNode plain = await Run(clip, Faded(-0.4));
        Assert.InRange((await Run(clip, $"{Faded(-0.4)} {Temporal}")).Number("joint.psnr_db") - plain.Number("joint.psnr_db"), 1, 20);
    }

    [Fact]
    public async Task A_good_channel_takes_no_step_of_the_model()
    {
        JsonNode run = await Run(Clip, $"{Link} {Temporal} cost.decode.model-mstep-s=0.001");
        JsonNode plain = await Run(Clip, $"{Link} ldpc.spread-for=model");
        Assert.Equal((plain.Digest(), plain.Number("feedback.bytes")), (run.Digest(), run.Number("feedback.bytes")));
        Assert.InRange(run.Number("latency_ms.max") / plain.Number("latency_ms.max"), 1, 1.15);
    }

    [Fact]
    public async Task The_budget_and_the_deadline_bound_its_work_and_the_clock_charges_for_it()
    {
        // At a million steps a second, a frame of 16,000 bits may take 16 ms for each step of its budget.
        string hopeless = $"{Faded(-3)} {Temporal} input.frames=3 compare=off source.headers=ideal cost.decode.model-mstep-s=1";
        Assert.InRange((await Run(Clip, $"{hopeless} feedback.model-budget=25")).Number("latency_ms.max"), 340, 440);
        JsonNode hurried = await Run(Clip, $"{hopeless} deadline=500ms");
        Assert.Equal(0, hurried.Number("frames.late"));
        Assert.InRange(hurried.Number("latency_ms.max"), 400, 500);
    }

    [Theory]
    [InlineData("feedback.policy=async feedback.delay=1ms feedback.loss=0.2")]
    [InlineData("retransmit.rounds=1 ldpc.decoder=min-sum source.layers=3 source.codeblock=16")]
    public async Task It_works_with_the_other_ways_to_run_the_loop(string loop) =>
        Assert.Equal(4, (await Run(Clip, $"{Faded(-0.9)} {Temporal} compare=off {loop}")).Number("joint.intact_frames"));

    [Fact]
    public async Task A_capture_replays_to_the_same_digest_and_keeps_its_layout_without_the_model()
    {
        string capture = PathOf("link.capture");
        string[] settings = Set($"{Faded(-2.5)} {Temporal} feedback.model-budget=25 receiver.conceal=on source.headers=ideal");
        JsonNode run = (await Jscd(["run", "--input", Clip, "--capture", capture, "--out", NewPath(), "--json", .. settings])).Json;
        JsonNode replay = (await Jscd("replay", capture, "--out", NewPath(), "--json")).Json;
        Assert.InRange(run.Number("joint.intact_frames"), 2, 3);
        Assert.Equal((run.Digest(), run.Number("feedback.bytes")), (replay.Digest(), replay.Number("feedback.bytes")));
        JsonNode plain = (await Jscd(["replay", capture, "--out", NewPath(), "--json", .. Set("feedback.model=none input.frames=2")])).Json;
        Assert.Equal(0, plain.Number("joint.discarded_passes"));
    }

    [Fact]
    public async Task The_fading_scenario_gains_over_a_separate_receiver_that_conceals()
    {
        string[] settings = Set("input.frames=12 channel.esn0-db=3 feedback.model-budget=40");
        string clip = Pans.Write(PathOf("long.y4m"), 12);
        JsonNode run = (await Jscd(["run", "fading-video", "--input", clip, "--out", NewPath(), "--json", .. settings])).Json;
        Assert.InRange(run.Number("joint.intact_frames"), run.Number("separate.intact_frames") + 1, 11);
        Assert.True(run.Number("gain.psnr_db") > 0);
    }

    [Theory]
    [InlineData("scheme=chase", "has no model")]
    [InlineData("feedback.rule=additive", "needs feedback.rule = revocable")]
    [InlineData("feedback.detector=ideal", "feedback.detector = real")]
    [InlineData("feedback.model-budget=0", "feedback.model-budget")]
    public async Task A_link_that_cannot_use_it_is_refused(string setting, string cause) =>
        (await Jscd(["run", "--out", NewPath(), .. Set($"{Temporal} {setting}")])).AssertRefused(cause);

    [Fact]
    public async Task Training_repeats_exactly_and_refuses_a_small_picture()
    {
        string picture = SmallPicture();
        Assert.Equal(0, (await Jscd("train", picture, "--scenes", "1", "--out", PathOf("a"))).ExitCode);
        Assert.Equal(0, (await Jscd("train", picture, "--scenes", "1", "--out", PathOf("b"))).ExitCode);
        Assert.Equal(2 * Network.WeightCount * sizeof(float), new FileInfo(PathOf("a")).Length);
        Assert.Equal(File.ReadAllBytes(PathOf("a")), File.ReadAllBytes(PathOf("b")));
        (await Jscd("train", Write("tiny.png", Pans.Frame(0)), "--out", PathOf("c"))).AssertRefused("at least 160 x 160");
    }

    // The first two frames are good.
    private string Faded(double esN0Db) =>
        $"{Link} channel.schedule={Write("fade.csv", FormattableString.Invariant($"time_ms,ebn0_db\n70,{esN0Db + 1.761}\n"))}";
}
