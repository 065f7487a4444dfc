using System.Text.Json.Nodes;
using Jscd.Imaging;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

/// <summary>What each figure says when frames are lost.</summary>
public class FailingLinkTests : Scratch
{
    private const string Bursty = "input.encode-once=on channel.model=gilbert-elliott channel.gemodel.p=0.4 channel.gemodel.r=0.8";
    private const string Packets = "scheme=ulp ulp.packets=32 ulp.packet-bytes=400";

    private static double BlankDb => PictureQuality.PsnrDb(Pictures.Small, Picture.MidGrey(Pictures.Small.Format));

    [Fact]
    public async Task A_stills_lost_frames_are_mid_grey_and_the_summary_is_that_of_the_rows()
    {
        var (run, rows) = await RunWithRows(SmallPicture(), $"{Packets} {Bursty} input.frames=100");
        var psnrs = rows.Select(row => double.Parse(row["joint_psnr_db"], null)).ToArray();
        var lost = rows.Where(row => row["status"] != "delivered").ToArray();
        Assert.InRange(lost.Length, 6, 80);
        Assert.All(lost, row =>
            Assert.Equal(($"{BlankDb}", "", ""), (row["joint_psnr_db"], row["latency_ms"], row["separate_latency_ms"]))
        );
        Assert.Equal(psnrs.Average(), run.Number("joint.psnr_db"), 1e-9);
        Assert.Equal(-10 * Math.Log10(psnrs.Average(db => Math.Pow(10, -db / 10))), run.Number("joint.pooled_psnr_db"), 1e-9);
        Assert.Equal(psnrs.Order().ElementAt(4), run.Number("joint.psnr_p5_db"), 1e-3);
        Assert.Equal(run.Number("frames.delivered") / run.Number("throughput.wall_s"), run.Number("throughput.fps"), 1e-9);
        Assert.Contains("llll", string.Concat(rows.Select(row => row["missing_packets"] == "32" ? 'l' : '-')));
        Assert.True(run.Number("link.mean_burst") > 2 * 32);
    }

    [Theory]
    [InlineData(Packets)]
    [InlineData("scheme=chase")]
    public async Task Bursts_and_their_stand_ins_are_the_same_in_a_sweep_and_in_a_replay(string scheme)
    {
        string[] link = ["--input", SmallPicture(), .. Set($"{scheme} {Bursty} input.frames=30")];
        var run = (await Jscd(["run", .. link, "--capture", PathOf("link.capture"), "--out", NewPath(), "--json"])).Json;
        var swept = (await Jscd(["sweep", .. link, "--vary", "seed=1", "--out", NewPath(), "--json"])).Json[0]!;
        var replay = (await Jscd("replay", PathOf("link.capture"), "--original", SmallPicture(), "--out", NewPath(), "--json")).Json;
        Assert.InRange(run.Number("frames.dropped"), 1, 29);
        Assert.All([swept, replay], other =>
            Assert.Equal((run.Digest(), run.Number("joint.psnr_db")), (other.Digest(), other.Number("joint.psnr_db")))
        );
    }

    [Fact]
    public async Task A_clips_lost_frame_is_the_picture_before_it()
    {
        var schedule = Write("outage.csv", "time_ms,loss\n0,0\n80,1\n160,0\n");
        var (_, rows) = await RunWithRows("builtin-clip", $"scheme=ulp input.frames=5 compare=off channel.schedule={schedule}");
        var psnrs = rows.Select(row => double.Parse(row["joint_psnr_db"], null)).ToArray();
        Assert.Equal(["delivered", "delivered", "dropped", "dropped", "delivered"], rows.Select(row => row["status"]));
        Assert.True(psnrs[1] > psnrs[2] && psnrs[2] > psnrs[3] && psnrs[3] > 25);
    }

    [Theory]
    [InlineData("channel.model=bernoulli channel.loss=1")]
    [InlineData("scheme=ulp channel.loss=1")]
    [InlineData("scheme=vlc channel.ebn0-db=-20")]
    [InlineData("scheme=chase link.delay=1s deadline=100ms")]
    [InlineData("scheme=ulp feedback.delay=500ms deadline=200ms")]
    public async Task A_link_that_shows_nothing_has_no_figure_that_looks_good(string link)
    {
        var run = await Run(SmallPicture(), $"{link} input.frames=3");
        Assert.Equal((0, 0, 0), (run.Number("frames.delivered"), run.Number("throughput.fps"), run.Number("throughput.mbit_s")));
        Assert.Null(run.At("latency_ms.p50"));
        Assert.Empty(run.At("timing.stages")!.AsObject());
        Assert.All([run["joint"]!, run["separate"]!], receiver =>
        {
            Assert.All(["latency_ms.p50", "decode_ms", "iterations"], field => Assert.Null(receiver.At(field)));
            Assert.All(["psnr_db", "pooled_psnr_db", "psnr_p5_db"], field => Assert.Equal(BlankDb, receiver.Number(field), 1e-9));
            Assert.True(receiver.Number("ber") > 0.3 && receiver.Number("wer") > 0.9);
            Assert.True(receiver.Number("failed_words") >= 3 && receiver.Number("discarded_passes") > 100);
        });
    }

    [Fact]
    public async Task A_sweep_with_nothing_to_plot_still_makes_its_report()
    {
        var settings = Set("input.frames=2 deadline=1us link.rate=1Mbit/s cost.encoder-mpixel-s=1");
        var outcome = await Jscd(["sweep", "--input", SmallPicture(), "--vary", "seed=1,2", "--out", NewPath(), .. settings]);
        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("scored as mid-grey", outcome.Out);
    }

    [Fact]
    public async Task A_full_queue_shows_in_the_share_of_missing_packets()
    {
        var run = await Run(SmallPicture(), "scheme=ulp channel.loss=0 link.rate=1Mbit/s link.queue=204");
        Assert.Equal((0, 0.2), (run.Number("link.loss_rate"), run.Number("link.missing_rate")));
        Assert.Equal(1, run.Number("link.mbit_s"), 1e-9);
        Assert.InRange(run.Number("link.payload_mbit_s"), 0.3, 0.7);
    }

    [Fact]
    public async Task A_gain_that_is_only_the_cap_is_not_reported()
    {
        await Jscd("encode", SmallPicture(), PathOf("small.j2k"), "--bpp", "2", "--codeblock", "16");
        var run = await Run(PathOf("small.j2k"), "input.frames=6 channel.ebn0-db=4.2");
        Assert.True(run.Number("joint.exact_frames") == 6 && run.Number("separate.intact_frames") < 6);
        Assert.All(["gain.psnr_db", "gain.psnr_ci95_db", "gain.pooled_psnr_db"], field => Assert.Null(run.At(field)));
        Assert.Equal(0, (await Run(PathOf("small.j2k"), "input.frames=2 channel.ebn0-db=8")).Number("gain.psnr_db"));
    }

    [Theory]
    [InlineData("ldpc", 0.02)]
    [InlineData("chase", 0.01)]
    [InlineData("vlc", 0.01)]
    public async Task Interleaved_a_few_lost_packets_do_no_harm_and_without_loss_it_changes_nothing(string scheme, double loss)
    {
        var link = $"scheme={scheme} input.frames=10 input.encode-once=on link.packet-bytes=20";
        var lossy = $"{link} channel.model=bernoulli channel.loss={loss}";
        var (dealt, inRuns) = (await Run(SmallPicture(), lossy), await Run(SmallPicture(), $"{lossy} link.interleave=off"));
        Assert.Equal((10, 10), (dealt.Number("joint.intact_frames"), dealt.Number("separate.intact_frames")));
        Assert.True(inRuns.Number("separate.intact_frames") < 10);
        var noisy = $"{link} input.frames=2 channel.ebn0-db=3.8 link.rate=5Mbit/s";
        Assert.Equal((await Run(SmallPicture(), $"{noisy} link.interleave=off")).Digest(), (await Run(SmallPicture(), noisy)).Digest());
    }

    [Fact]
    public async Task Ideal_headers_are_labelled_in_every_output()
    {
        var (run, rows) = await RunWithRows(SmallPicture(), "source.headers=ideal");
        Assert.Equal(("ideal", "ideal"), ((string)run["headers"]!, rows[0]["headers"]));
        var swept = await Jscd(["sweep", "--input", SmallPicture(), "--vary", "source.headers=ideal", "--frames", "1", "--out", NewPath()]);
        Assert.Contains("bypassed the channel", swept.Out);
    }

    private async Task<(JsonNode Summary, Dictionary<string, string>[] Rows)> RunWithRows(string input, string settings)
    {
        var folder = NewPath();
        var summary = (await Jscd(["run", "--input", input, "--out", folder, "--json", .. Set(settings)])).Json;
        var lines = File.ReadAllLines(Path.Combine(folder, "frames.csv")).Select(line => line.Split(',')).ToArray();
        return (summary, [.. lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary())]);
    }
}
