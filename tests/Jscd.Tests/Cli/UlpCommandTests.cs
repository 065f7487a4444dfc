using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class UlpCommandTests : Scratch
{
    private const string Small = "scheme=ulp ulp.packets=20 ulp.packet-bytes=4 ulp.matrices=60 ulp.work-budget=1 ";

    [SkippableTheory]
    [InlineData(16, 32.0)]
    [InlineData(32, 31.6)]
    [InlineData(64, 32.1)]
    public async Task Barbara_reaches_the_thesis(int codeblock, double jointDb)
    {
        var summary = await Thesis($"source.codeblock={codeblock} input.frames=6");
        Assert.Equal(22.2, summary.Number("separate.psnr_db"), 1.0);
        Assert.True(summary.Number("joint.psnr_db") >= jointDb);
        Assert.Equal(summary.Number("joint.psnr_db"), summary.Number("joint.details.expected_psnr_db"), 0.4);
    }

    [SkippableFact]
    public async Task Error_localisation_saves_verifications_in_long_passes()
    {
        async Task<double> Verifications(string localise) =>
            (await Thesis($"source.codeblock=64 input.frames=4 ulp.look-ahead=off ulp.rank=off ulp.localise={localise}")).Number(
                "joint.details.verifications"
            );
        Assert.InRange(await Verifications("on") / await Verifications("off"), 0.3, 0.95);
    }

    [SkippableFact]
    public async Task A_second_guess_recovers_Barbara_with_40_packets_lost()
    {
        const string Settings = "source.codeblock=16 channel.lost-packets=40 input.frames=2 ";
        Assert.InRange((await Thesis(Settings)).Number("joint.psnr_db"), 20, 23);
        Assert.True((await Thesis(Settings + "ulp.guess-depth=2")).Number("joint.psnr_db") >= 28);
    }

    [Theory]
    [InlineData("ideal")]
    [InlineData("protected")]
    public async Task Every_kind_of_loss_count_completes_and_joint_is_no_worse(string headers)
    {
        var settings = Set(
            $"scheme=ulp channel.model=fixed-loss source.headers={headers} ulp.matrices=1 ulp.packet-bytes=16 ulp.parity=44,43,41x2,40x2,39,38x9"
        );
        var points = (
            await Jscd([
                "sweep",
                "--input",
                SmallPicture(),
                "--vary",
                "channel.lost-packets=0,38:1:46,128,240,254,255",
                "--frames",
                "3",
                "--out",
                NewPath(),
                "--json",
                .. settings,
            ])
        ).Json.AsArray();
        Assert.All(points, point => Assert.True(point!.Number("gain.psnr_db") >= 0));
        Assert.Equal(3, points[1]!.Number("separate.intact_frames"));
        Assert.Equal(3, points[^1]!.Number("frames.dropped"));
    }

    [Fact]
    public async Task The_scheme_alone_runs_on_a_packet_channel_and_follows_the_rate()
    {
        var summary = await Run("builtin", "scheme=ulp");
        Assert.Equal(0.1, summary.Number("channel.loss"), 1e-9);
        Assert.Null(summary.At("channel.ebn0_db"));
        Assert.Equal(32768, summary.Number("channel.source_bytes_per_frame"), 1000.0);
        Assert.InRange(
            (await Run(SmallPicture(), "scheme=ulp channel.uses-per-pixel=2")).Number("channel.uses_per_frame"),
            70_000,
            2 * 192 * 192
        );
    }

    [Fact]
    public async Task The_thesiss_files_work_and_a_capture_replays_without_them()
    {
        var (levels, pattern) = (Write("levels.txt", "6\r\n4\r\n4\r\n4\r\n"), Write("e_pattern.txt", "2 3 7 11 19"));
        var (capture, folder) = (PathOf("link.capture"), NewPath());
        var settings = Set($"{Small} ulp.parity={levels} channel.model=pattern channel.pattern={pattern} source.codeblock=16");
        var run = (await Jscd(["run", "--input", SmallPicture(), "--capture", capture, "--out", folder, "--json", .. settings])).Json;
        Assert.Equal(
            run.Digest(),
            (
                await Run(SmallPicture(), $"{Small} ulp.parity=6,4x3 channel.model=pattern channel.pattern={pattern} source.codeblock=16")
            ).Digest()
        );
        Assert.Contains("300 of 1200 packets lost; 60 columns decoded, 0 guessed", File.ReadAllText(Path.Combine(folder, "report.html")));
        Assert.True(run.Number("joint.details.guessed_columns") > 0);

        Array.ForEach([levels, pattern], File.Delete);
        Assert.Equal(run.Digest(), (await Jscd("replay", capture, "--out", NewPath(), "--json")).Json.Digest());
    }

    [Theory]
    [InlineData("5\n4\n\n4\n", "levels.txt:4: the parity counts end after 3, but ulp.packet-bytes is 4")]
    [InlineData("5\n4\n4\n4\n3\n3\n", "levels.txt:5: there are more than 4")]
    [InlineData("5\n4\n5\n4\n", "levels.txt:3: the parity rises from 4 to 5")]
    [InlineData("20\n4\n4\n4\n", "levels.txt:1: the parity counts must be whole numbers from 0 to 19")]
    [InlineData("5\n4.5\n4\n4\n", "levels.txt:2: ")]
    public async Task A_wrong_parity_file_is_refused_with_its_line(string text, string cause) =>
        (await Jscd(["run", "--out", NewPath(), .. Set($"{Small} ulp.parity={Write("levels.txt", text)}")])).AssertRefused(cause);

    [Theory]
    [InlineData("1\n20\n", "e.txt:2: there is no packet 20")]
    [InlineData("0\n1\n0\n", "e.txt:3: packet 0 is listed twice")]
    public async Task A_wrong_loss_pattern_is_refused_with_its_line(string text, string cause) =>
        (
            await Jscd(["run", "--out", NewPath(), .. Set($"{Small} channel.model=pattern channel.pattern={Write("e.txt", text)}")])
        ).AssertRefused(cause);

    [Theory]
    [InlineData("channel.model=awgn", "sends packets, so channel.model must be")]
    [InlineData("channel.model=fixed-loss", "needs channel.lost-packets")]
    [InlineData("channel.model=fixed-loss channel.lost-packets=256", "only 255 packets")]
    [InlineData("channel.model=pattern", "needs channel.pattern")]
    [InlineData("channel.model=gilbert-elliott channel.gemodel.bad-loss=5%", "ulp.design-loss is 0.1, which no rate of bursts gives")]
    [InlineData("feedback.detector=ideal", "no ideal detector")]
    [InlineData("ulp.parity=3,4x99", "ulp.parity: the parity rises")]
    [InlineData("ulp.matrices=1 ulp.packet-bytes=1 ulp.packets=30", "this picture's headers need")]
    [InlineData("source.bpp=100000", "over 64 MB")]
    public async Task Keys_that_cannot_work_are_refused(string settings, string cause) =>
        (await Jscd(["run", "--out", NewPath(), .. Set($"scheme=ulp {settings}")])).AssertRefused(cause);

    [Fact]
    public async Task A_sweep_of_a_key_that_does_not_apply_is_refused() =>
        (await Jscd("sweep", "bahmani-2008", "--vary", "channel.ebn0-db=1,2", "--out", NewPath())).AssertRefused(
            "changes nothing with the ulp scheme"
        );

    private Task<JsonNode> Thesis(string settings) => Run(Needs.Shared("images/classic/barbara512.pgm"), settings, "bahmani-2008");
}
