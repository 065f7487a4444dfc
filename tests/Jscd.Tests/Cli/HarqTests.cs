using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class HarqTests : Scratch
{
    private const string Nr = "ldpc.code=nr-4224-2816 ldpc.schedule=layered ldpc.max-iterations=20 channel.modulation=qpsk";

    // All that takes time is then the link and the return path.
    private const string FreeWork =
        "cost.encoder-mpixel-s=1e6 cost.packetizer-mbit-s=1e6 cost.channel-decoder-mbit-s=1e6 cost.source-decoder-mbit-s=1e6 "
        + "cost.render-mpixel-s=1e6 link.overhead-bytes=0";

    [SkippableFact]
    public async Task Feedback_saves_four_fifths_of_what_a_separate_receiver_asks_for()
    {
        var run = await Run(
            Needs.Lena,
            "ldpc.code=nr-12672-8448 ldpc.schedule=layered channel.modulation=qpsk channel.esn0-db=2.8 retransmit.rounds=3 "
                + "input.frames=10 input.encode-once=on"
        );
        Assert.Equal((10, 10), (run.Number("joint.intact_frames"), run.Number("separate.intact_frames")));
        Assert.InRange(run.Number("separate.retransmitted"), 0.03, 0.3);
        Assert.InRange(run.Number("joint.retransmitted"), 0, run.Number("separate.retransmitted") / 5);
    }

    [Theory]
    [InlineData(1.5, 1)]
    [InlineData(-2.5, 2)]
    public async Task Each_retransmission_adds_a_round_trip_and_its_own_time_on_the_link(double esN0Db, int rounds)
    {
        const string Link = $"{Nr} {FreeWork} link.rate=1Mbit/s link.delay=30ms retransmit.delay=10ms retransmit.rounds=3";
        var (clean, noisy) = (await Small($"{Link} channel.esn0-db=9"), await Small($"{Link} channel.esn0-db={esN0Db}"));
        var firstMs = clean.Number("latency_ms.max") - 30;
        Assert.Equal(0, clean.Number("joint.retransmitted"));
        Assert.All(["joint", "separate"], receiver =>
        {
            Assert.Equal((1, rounds), (noisy.Number($"{receiver}.intact_frames"), noisy.Number($"{receiver}.retransmissions")));
            var addedMs = (rounds * 40) + (noisy.Number($"{receiver}.retransmitted") * firstMs);
            Assert.Equal(addedMs, noisy.Number($"{receiver}.latency_ms.max") - clean.Number("latency_ms.max"), 0.02 * addedMs);
        });
    }

    [Fact]
    public async Task Nothing_is_asked_for_that_could_not_come_by_the_deadline()
    {
        const string Link = $"{Nr} channel.esn0-db=2.3 link.delay=100ms retransmit.rounds=3 input.frames=3 input.fps=1";
        var (tight, loose) = (await Small($"{Link} deadline=290ms"), await Small($"{Link} deadline=400ms"));
        Assert.Equal((0, 0), (tight.Number("separate.retransmitted"), tight.Number("separate.intact_frames")));
        Assert.Equal((1, 3), (loose.Number("separate.retransmissions"), loose.Number("separate.intact_frames")));
        Assert.InRange(loose.Number("separate.latency_ms.max"), 300, 400);
    }

    [Fact]
    public async Task What_is_sent_again_delays_the_frames_behind_it()
    {
        const string Link = $"{Nr} {FreeWork} link.rate=1Mbit/s link.delay=1ms retransmit.rounds=3 input.frames=12 input.fps=1000";
        var (clean, noisy) = (await Small($"{Link} channel.esn0-db=9"), await Small($"{Link} channel.esn0-db=1.5"));
        var carried = 1 + noisy.Number("joint.retransmitted");
        Assert.InRange(carried, 1.7, 2);
        Assert.Equal(carried, (noisy.Number("latency_ms.max") + 11) / (clean.Number("latency_ms.max") + 11), 0.1);
    }

    [Theory]
    [InlineData("ldpc.code=wifi-1944-1296 channel.esn0-db=-1.5")]
    [InlineData("ldpc.code=nr-4224-2816 channel.model=gilbert-elliott channel.gemodel.p=20 channel.gemodel.r=30 link.packet-bytes=100")]
    [InlineData($"{Nr} channel.esn0-db=1.5 clock=real link.delay=2ms")]
    public async Task Frames_that_fail_come_whole_when_the_receivers_may_ask(string link)
    {
        var (once, asking) = (
            await Small($"{link} input.frames=4 clock=virtual"),
            await Small($"{link} input.frames=4 retransmit.rounds=6")
        );
        Assert.InRange(once.Number("joint.intact_frames"), 0, 2);
        Assert.Equal((4, 4), (asking.Number("joint.intact_frames"), asking.Number("separate.intact_frames")));
    }

    [Fact]
    public async Task On_a_dead_link_all_that_was_sent_is_still_charged()
    {
        var run = await Small($"{Nr} channel.esn0-db=-30 retransmit.rounds=2");
        Assert.Equal((1, 2), (run.Number("frames.dropped"), run.Number("joint.retransmissions")));
        Assert.Equal(2, run.Number("joint.retransmitted"), 0.01);
    }

    [Theory]
    [InlineData("scheme=chase", "", "the chase scheme cannot ask")]
    [InlineData("", "--capture", "capture")]
    public async Task What_cannot_retransmit_is_refused(string settings, string flag, string cause)
    {
        string[] more = flag.Length > 0 ? [flag, PathOf("file")] : [];
        (
            await Jscd(["run", "--input", SmallPicture(), "--out", NewPath(), .. more, .. Set($"retransmit.rounds=1 {settings}")])
        ).AssertRefused(cause);
    }

    private Task<JsonNode> Small(string settings) => Run(SmallPicture(), settings);
}
