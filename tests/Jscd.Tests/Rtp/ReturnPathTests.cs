using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.RealPackets;

public sealed class ReturnPathTests : PacketScratch
{
    private const string Lossy = "compare=off source.bpp=3 link.packet-bytes=200 channel.loss=0.1 link.delay=50ms";

    [Fact]
    public async Task Packets_are_asked_for_only_while_they_can_be_in_time()
    {
        string clip = PanClip(40, side: 64);
        Task<JsonNode> Within(string deadline) =>
            Run(clip, $"scheme=plain {Lossy} receiver.conceal=on retransmit.rounds=8 deadline={deadline}");

        (JsonNode roomy, JsonNode tight) = (await Within("500ms"), await Within("140ms"));

        Assert.Equal(40, roomy.Number("joint.intact_frames"));
        Assert.InRange(roomy.Number("joint.retransmitted"), 0.05, 0.18);
        Assert.Equal((0, 0), (tight.Number("joint.retransmitted"), tight.Number("frames.late")));
        Assert.InRange(tight.Number("joint.intact_frames"), 1, 30);
    }

    [Fact]
    public async Task With_parity_a_frame_asks_only_if_that_was_not_enough()
    {
        string clip = PanClip(20, side: 64);
        Task<JsonNode> Losing(int packets) =>
            Run(
                clip,
                $"scheme=ulp ulp.packets=12 ulp.parity=2x100 retransmit.rounds=1 channel.model=fixed-loss channel.lost-packets={packets}"
            );

        (JsonNode enough, JsonNode tooFew) = (await Losing(2), await Losing(3));

        Assert.Equal((0, 20), (enough.Number("joint.retransmitted"), enough.Number("separate.intact_frames")));
        Assert.Equal((0.25, 20), (tooFew.Number("separate.retransmitted"), tooFew.Number("separate.intact_frames")));
    }

    [Theory]
    [InlineData("scheme=plain retransmit.rounds=4")]
    [InlineData("scheme=ulp ulp.packets=12 ulp.packet-bytes=400 ulp.work-budget=0.01")]
    public async Task A_senders_rate_covers_all_that_is_on_the_wire(string protection)
    {
        JsonNode run = await Run(PanClip(75, side: 64), $"{protection} {Lossy} sender.rate=400kbit/s");

        Assert.InRange(run.Number("link.wire_bytes") / (3 * 400_000 / 8), 0.97, 1.03);
    }

    [Fact]
    public async Task An_adapting_sender_follows_the_link_down_and_up()
    {
        // 600 kbit/s, then a third of that, then the first again, for 1.2 s each.
        IEnumerable<int> chancesMs = Enumerable.Range(1, 180).Select(chance => 20 * chance).Where(ms => ms / 1200 != 1 || ms % 60 == 0);
        string link =
            $"scheme=plain compare=off link.trace={Write("link.trace", string.Join('\n', chancesMs))} link.delay=10ms deadline=250ms";
        string clip = PanClip(90, side: 96);

        JsonNode adapting = await Run(clip, $"{link} source.bpp=3 sender.adapt=on");
        JsonNode low = await Run(clip, $"{link} source.bpp=0.75");
        JsonNode high = await Run(clip, $"{link} source.bpp=2");

        Assert.True(
            adapting.Number("joint.psnr_db") > Math.Max(low.Number("joint.psnr_db"), high.Number("joint.psnr_db")) + 1,
            $"{adapting}"
        );
    }

    [Fact]
    public async Task An_adapting_sender_spends_on_parity_what_the_reported_loss_needs()
    {
        string clip = PanClip(40, side: 64);
        async Task<double> CodeRate(double loss) =>
            (
                await Run(
                    clip,
                    $"scheme=ulp compare=off feedback.rule=none source.bpp=4 ulp.packets=24 sender.adapt=on channel.loss={loss}"
                )
            ).Number("channel.code_rate");

        Assert.True(await CodeRate(0) > await CodeRate(0.25) + 0.2);
    }

    [Fact]
    public async Task The_built_in_sweep_plots_each_protection_against_the_round_trip()
    {
        string folder = NewPath();
        string vary = "sweep.vary=scheme=plain,ulp,retransmit.rounds=0,4,link.delay=5ms,100ms";

        Outcome swept = await Jscd([
            "sweep",
            "fec-or-retransmit",
            "--input",
            PanClip(3, side: 64),
            "--out",
            folder,
            .. Set($"input.frames=3 {vary}"),
        ]);

        Assert.True(swept.ExitCode == 0, swept.Error);
        string chart = File.ReadAllText(Path.Combine(folder, "protection.svg"));
        Assert.All((string[])["Round trip (ms)", "no protection", "retransmission", "parity, joint", "both"], words =>
            Assert.Contains(words, chart)
        );
    }
}
