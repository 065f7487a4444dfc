using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Memory;

public class ConcealCommandTests : Scratch
{
    private const string On = "receiver.conceal=on";
    private const string Lossy = "scheme=ulp ulp.packets=32 ulp.guess-depth=0 ulp.design-loss=0.03 channel.loss=0.12";
    private const string Dead = "channel.ebn0-db=-4 source.headers=ideal ldpc.max-iterations=2";

    private string Clip => Pans.Write(PathOf("pan.y4m"), 8);

    [Theory]
    [InlineData("channel.ebn0-db=3.7 feedback.flips=0")]
    [InlineData("channel.ebn0-db=4 feedback.rule=none source.resilience=off")]
    [InlineData("scheme=chase channel.ebn0-db=2.5 chase.iterations=2 input.frames=4")]
    [InlineData(Lossy)]
    [InlineData($"{Lossy} ulp.exchange=guesses")]
    public async Task Both_receivers_gain_and_decode_the_same_bits(string link)
    {
        JsonNode bare = await Run(Clip, link);
        JsonNode concealed = await Run(Clip, $"{link} {On}");
        foreach (string receiver in new[] { "joint", "separate" })
        {
            Assert.InRange(concealed.Number($"{receiver}.psnr_db") - bare.Number($"{receiver}.psnr_db"), 0.5, 20);
            Assert.Equal(bare.Number($"{receiver}.ber"), concealed.Number($"{receiver}.ber"));
        }
    }

    [Theory]
    [InlineData("channel.ebn0-db=7")]
    [InlineData("scheme=ulp ulp.packets=32 channel.loss=0")]
    [InlineData("scheme=vlc channel.ebn0-db=1 input.frames=3")]
    [InlineData(Dead)]
    public async Task Whole_frames_jpeg_and_a_link_that_never_worked_are_left_alone(string link) =>
        Assert.Equal((await Run(Clip, link)).Digest(), (await Run(Clip, $"{link} {On}")).Digest());

    [Fact]
    public async Task False_passes_do_not_spoil_the_last_good_picture_during_an_outage()
    {
        string clip = Pans.Write(PathOf("fixed.y4m"), Enumerable.Repeat(Pans.Frame(0), 12));
        string outage = Write("outage.csv", "time_ms,ebn0_db\n0,9\n30,-4\n");
        JsonNode run = await Run(clip, $"{Dead} {On} channel.schedule={outage}");
        Assert.Equal(1, run.Number("separate.intact_frames"));
        Assert.InRange(run.Number("separate.psnr_db"), 25, run.Number("clean_psnr_db"));
    }

    [Fact]
    public async Task A_repeated_still_and_a_set_of_stills_never_use_the_picture_before()
    {
        string still = Write("still.png", Pans.Frame(0));
        Directory.CreateDirectory(PathOf("set"));
        Write("set/1.png", Pans.Frame(0));
        Write("set/2.png", Pans.Frame(1));
        foreach (string input in new[] { still, PathOf("set") })
        {
            JsonNode bare = await Run(input, $"{Lossy} input.frames=6 input.folder=stills");
            Assert.InRange(bare.Number("joint.intact_frames"), 0, 4);
            Assert.Equal(bare.Digest(), (await Run(input, $"{Lossy} input.frames=6 input.folder=stills {On}")).Digest());
        }
    }

    [Fact]
    public async Task It_is_charged_and_is_left_out_where_it_would_miss_the_deadline()
    {
        const string Slow = $"{On} cost.render.conceal-mpixel-s=0.1";
        Assert.InRange((await Run(Clip, $"{Lossy} {Slow} input.fps=1 link.timeout=1ms")).Number("latency_ms.max"), 163.8, 180);
        JsonNode hurried = await Run(Clip, $"{Lossy} {Slow} deadline=100ms");
        Assert.Equal((0, (await Run(Clip, $"{Lossy} deadline=100ms")).Digest()), (hurried.Number("frames.late"), hurried.Digest()));
    }

    [Fact]
    public async Task A_run_that_would_gain_says_so()
    {
        async Task<string> Printed(string input, string settings) =>
            (await Jscd(["run", "--input", input, "--out", NewPath(), .. Set(settings)])).Out;
        Assert.Contains("receiver.conceal=on", await Printed(Clip, Lossy));
        Assert.DoesNotContain("conceal", await Printed(Clip, $"{Lossy} {On}"));
        Assert.DoesNotContain("conceal", await Printed(Clip, "channel.ebn0-db=7"));
        Assert.DoesNotContain("conceal", await Printed(Write("still.png", Pans.Frame(0)), $"{Lossy} input.frames=6"));
    }
}
