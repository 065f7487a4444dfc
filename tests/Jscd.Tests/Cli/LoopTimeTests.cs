using System.Text.Json.Nodes;
using Jscd.Actors.Receiving.Loop;
using Jscd.Actors.Timing;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

/// <summary>What the loop's legs cost, and what the decoders make of a deadline.</summary>
public class LoopTimeTests : Scratch
{
    [Fact]
    public async Task The_last_estimate_takes_its_time_for_both_receivers()
    {
        const string Clean = "channel.ebn0-db=12";
        var prompt = await Small(Clean);
        var (far, thin) = (await Small($"{Clean} feedback.delay=500ms"), await Small($"{Clean} feedback.rate=1Mbit/s"));
        Assert.Equal(0, prompt.Number("feedback.rounds"));
        Assert.All(["joint.latency_ms.max", "separate.latency_ms.max"], field =>
        {
            Assert.Equal(prompt.Number(field) + 500, far.Number(field), 1e-6);
            Assert.Equal(prompt.Number(field) + (8 * prompt.Number("feedback.bytes") / 1000), thin.Number(field), 1e-6);
        });
        var free = await Small($"{Clean} feedback.delay=500ms feedback.hand-over=free");
        Assert.Equal(prompt.Number("latency_ms.max"), free.Number("latency_ms.max"));
    }

    [Fact]
    public async Task A_lost_last_estimate_is_sent_again_and_a_dead_leg_delivers_nothing()
    {
        const string Clean = "channel.ebn0-db=12 input.frames=12 input.fps=1 feedback.timeout=100ms";
        var lossy = await Small($"{Clean} feedback.loss=0.4");
        Assert.Equal(12, lossy.Number("separate.intact_frames"));
        Assert.InRange(lossy.Number("separate.latency_ms.max"), 100, 900);
        var dead = await Small($"{Clean} feedback.loss=1");
        Assert.Equal((12, 12), (dead.Number("joint.dropped_frames"), dead.Number("separate.dropped_frames")));
    }

    [Theory]
    [InlineData("lockstep")]
    [InlineData("async")]
    public async Task A_decoder_whose_verdict_cannot_come_in_time_iterates_like_the_baseline(string policy)
    {
        var link = $"input.frames=6 input.fps=2 deadline=200ms feedback.delay=100ms ldpc.layout=sequential feedback.policy={policy}";
        var (hurrying, waiting) = (await Small(link), await Small($"{link} feedback.hurry=off"));
        Assert.Equal(6, hurrying.Number("frames.delivered"));
        Assert.Equal(hurrying.Number("separate.iterations"), hurrying.Number("joint.iterations"));
        Assert.True(hurrying.Number("joint.psnr_db") >= hurrying.Number("separate.psnr_db"));
        Assert.True(waiting.Number("joint.ber") > hurrying.Number("joint.ber"));
    }

    [Fact]
    public async Task A_deadline_that_is_far_off_changes_no_picture()
    {
        const string Link = "input.frames=6 feedback.delay=5ms channel.ebn0-db=4.1";
        Assert.Equal((await Small(Link)).Digest(), (await Small($"{Link} deadline=10s")).Digest());
    }

    [Fact]
    public async Task On_the_real_clock_frames_share_the_rate_of_a_leg()
    {
        const string AllAtOnce = "input.frames=8 input.fps=1000 pipeline.frames-in-flight=8";
        var run = await Small($"{AllAtOnce} clock=real compare=off feedback.rule=none feedback.rate=400kbit/s");
        Assert.InRange(run.Number("latency_ms.max"), (8 * run.Number("feedback.bytes") / 400) - 8, double.MaxValue);
    }

    [Fact]
    public void The_real_wire_serves_frames_as_the_virtual_timeline_does()
    {
        var random = new Random(1);
        var messages = Enumerable.Range(0, 300).Select(_ => (Frame: random.Next(20), ReadyMs: random.Next(1200), Ms: random.Next(1, 9)));
        var inTime = messages.OrderBy(message => message.ReadyMs).Index().ToArray();
        var (wire, timeline, outMs) = (new SharedWire(), new Timeline(), new double[300]);
        Array.ForEach(inTime, one => wire.Send(one.Item.Frame, one.Item.ReadyMs, one.Item.Ms, atMs => outMs[one.Index] = atMs));
        wire.AdvanceTo(1e6);
        Assert.All(inTime.OrderBy(one => one.Item.Frame), one =>
            Assert.Equal(timeline.Book(Places.EstimateLink, one.Item.ReadyMs, one.Item.Ms), outMs[one.Index])
        );
    }

    private Task<JsonNode> Small(string settings) => Run(SmallPicture(), settings);
}
