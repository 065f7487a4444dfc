using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Jscd.Actors;
using Jscd.Imaging;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class RunCommandTests : Scratch
{
    [Fact]
    public async Task With_no_input_it_sends_the_built_in_picture_and_writes_files_that_repeat_the_run()
    {
        var outcome = await Jscd("run", "--out", PathOf("a"));
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Matches(@"Separate \| +Joint", outcome.Out);
        Assert.Equal(
            ["frames.csv", "joint.png", "latency.hgrm", "report.html", "scenario.conf", "separate.png", "summary.json"],
            Directory.GetFiles(PathOf("a")).Select(Path.GetFileName).Order()
        );

        var summary = JsonNode.Parse(File.ReadAllText(PathOf("a/summary.json")))!;
        Assert.Equal(summary.Number("joint.psnr_db"), PictureQuality.PsnrDb(Pictures.Camera, PictureFile.Read(PathOf("a/joint.png"))));
        Assert.Equal(
            summary.Number("separate.psnr_db"),
            PictureQuality.PsnrDb(Pictures.Camera, PictureFile.Read(PathOf("a/separate.png")))
        );
        var report = File.ReadAllText(PathOf("a/report.html"));
        Assert.Equal(
            ["png", "png", "png", "svg"],
            Regex.Matches(report, "(?:src|href)=\"(?:data:image/)?(...)").Select(match => match.Groups[1].Value)
        );
        Assert.Equal(2, Regex.Count(report, "blocks damaged"));
        Assert.Equal(summary.Digest(), (await Jscd("run", PathOf("a/scenario.conf"), "--out", PathOf("b"), "--json")).Json.Digest());
    }

    [Fact]
    public async Task The_summary_has_every_promised_field_and_agrees_with_the_frames_and_the_library()
    {
        var picture = SmallPicture();
        var summary = (
            await Jscd(["run", "--input", picture, "--out", PathOf("a"), "--json", .. Set("input.frames=5 channel.ebn0-db=4")])
        ).Json;
        var receiver = "psnr_db psnr_ci95_db ssim ber wer iterations intact_frames decode_ms".Split(' ');
        var fields = (
            "format frames.sent frames.delivered frames.late frames.dropped clean_psnr_db "
            + "feedback.rounds feedback.messages feedback.bytes feedback.false_accepts "
            + "latency_ms.p50 latency_ms.p95 latency_ms.p99 latency_ms.max "
            + "throughput.fps throughput.mbit_s throughput.wall_s channel.ebn0_db channel.esn0_db channel.uses_per_frame"
        ).Split(' ');
        Assert.All(
            [.. fields, .. receiver.Select(name => $"joint.{name}"), .. receiver.Select(name => $"separate.{name}")],
            (string path) => Assert.True(summary.Number(path) >= 0)
        );

        var rows = File.ReadAllLines(PathOf("a/frames.csv")).Select(line => line.Split(',')).ToArray();
        var psnrs = rows[1..].Select(row => double.Parse(row[Array.IndexOf(rows[0], "separate_psnr_db")], null)).ToArray();
        Assert.Equal(psnrs.Average(), summary.Number("separate.psnr_db"), 1e-9);
        Assert.Equal(
            2.7764 * Math.Sqrt(psnrs.Sum(psnr => Math.Pow(psnr - psnrs.Average(), 2)) / 4 / 5),
            summary.Number("separate.psnr_ci95_db"),
            1e-3
        );
        Assert.Equal((2 * 5 * summary.Number("feedback.rounds")) + 5, summary.Number("feedback.messages"), 1e-9);
        Assert.Equal(
            summary.Digest(),
            (await Emulator.RunAsync(Defaults.With("input.frames=5 channel.ebn0-db=4").With("input.path", picture))).Digest
        );
    }

    [Fact]
    public async Task Without_feedback_the_sequential_layout_is_the_baseline_on_the_same_noise()
    {
        const string Common = "input.frames=6 channel.ebn0-db=4";
        var plain = await Run(SmallPicture(), $"{Common} feedback.rule=none ldpc.layout=sequential");
        var spread = await Run(SmallPicture(), Common);
        Assert.All("psnr_db ber iterations".Split(' '), field =>
            Assert.Equal(
                [plain.Number($"joint.{field}")],
                new[] { plain, spread }.Select(run => run.Number($"separate.{field}")).Distinct()
            )
        );
        Assert.True(plain.Number("joint.ber") > 0);
        Assert.NotEqual(spread.Digest(), (await Run(SmallPicture(), $"{Common} seed=2")).Digest());
    }

    [Theory]
    [InlineData("channel.ebn0-db=-5", 0, 2)]
    [InlineData("channel.ebn0-db=-5 source.headers=ideal feedback.rule=additive", 0, 0)]
    [InlineData("channel.ebn0-db=-100 source.headers=ideal", 0, 0)]
    [InlineData("channel.ebn0-db=100", 2, 0)]
    [InlineData(
        "channel.esn0-db=200 source.bpp=60 source.markers=on source.precinct=64 source.progression=resolution source.layers=4",
        2,
        0
    )]
    public async Task An_extreme_channel_gives_finite_numbers(string settings, int intact, int dropped)
    {
        var summary = await Run(SmallPicture(), $"input.frames=2 {settings}");
        Assert.All(["psnr_db", "psnr_ci95_db", "ssim", "ber", "wer"], field => Assert.NotNull(summary["joint"]![field]));
        Assert.Equal(dropped > 0, summary.ToJsonString().Contains("null"));
        Assert.Equal((intact, dropped), (summary.Number("joint.intact_frames"), summary.Number("frames.dropped")));
        Assert.InRange(summary.Number("joint.psnr_db"), 1, 100);
    }

    [Theory]
    [InlineData(1, 1, 1, "protected")]
    [InlineData(300, 3, 3, "ideal")]
    public async Task The_least_rate_that_it_names_for_a_tiny_picture_works(int width, int height, int channels, string headers)
    {
        var picture = Write("tiny.pnm", Pictures.Noise(width, height, channels, 12, seed: 1));
        var refusal = await Jscd(["run", "--input", picture, "--out", PathOf("a"), .. Set($"source.headers={headers}")]);
        refusal.AssertRefused("the least rate is");
        Assert.False(Directory.Exists(PathOf("a")));
        var least = Regex.Match(refusal.Error, @"is ([\d.]+) bpp").Groups[1].Value;
        Assert.Equal(1, (await Run(picture, $"source.headers={headers} source.bpp={least} channel.ebn0-db=6")).Number("frames.delivered"));
    }

    [Theory]
    [InlineData("run --input missing.png", "missing.png': no such file")]
    [InlineData("run --input .", "the folder has no")]
    [InlineData("run missing.conf", "neither a file nor a built-in")]
    [InlineData("run --set source.bbp=1", "unknown key 'source.bbp'; the nearest is 'source.bpp'")]
    [InlineData("run --set source.codeblock=33", "source.codeblock must be a power of two from 4 to 64, not '33'")]
    [InlineData("run --set pipeline.frames-in-flight=0", "from 1 to 1024")]
    [InlineData("run --set feedback.rule=best", "feedback.rule must be revocable, additive")]
    [InlineData("run --set seed", "KEY=VALUE")]
    [InlineData("run --jsno", "'--jsno'")]
    [InlineData("run --input", "--input")]
    [InlineData("run --log-level loud", "--log-level must be")]
    [InlineData("walk", "'walk'")]
    [InlineData("encode a.png", "missing")]
    [InlineData("encode a.png b.j2k --bpp -1", "--bpp must be a number above 0")]
    [InlineData("encode a.png b.j2k --bpp 1 --lossless", "--lossless")]
    [InlineData("encode a.png a.png", "raw codestream")]
    public async Task Bad_input_gets_one_line_and_exit_code_2(string arguments, string cause) =>
        (await Jscd(arguments.Split(' '))).AssertRefused(cause);

    [SkippableFact]
    public async Task A_capture_that_breaks_in_mid_run_gets_one_line_and_exit_code_1()
    {
        Skip.If(OperatingSystem.IsWindows(), "there are no named pipes in the file system");
        Needs.Run("mkfifo", PathOf("pipe"));

        // The reader leaves early, so the next write of the capture fails.
        var reader = Task.Run(() =>
        {
            using var pipe = new FileStream(PathOf("pipe"), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            pipe.ReadExactly(new byte[200_000]);
        });
        (await Jscd("run", "--out", PathOf("a"), "--capture", PathOf("pipe"), "--set", "input.frames=9")).AssertRefused(
            "cannot write",
            exitCode: 1
        );
        await reader;
    }

    [Fact]
    public async Task An_earlier_run_is_replaced_only_with_force()
    {
        string[] run = ["run", "--input", SmallPicture(), "--out", PathOf("a")];
        await Jscd(run);
        (await Jscd(run)).AssertRefused("--force");
        Assert.Equal(0, (await Jscd([.. run, "--force", "--set", "compare=off"])).ExitCode);
        Assert.False(File.Exists(PathOf("a/separate.png")));
    }

    [Fact]
    public async Task An_interrupted_run_saves_the_frames_so_far_and_exits_with_130()
    {
        using var stop = new CancellationTokenSource(300);
        var outcome = await Jscd(["run", "--input", SmallPicture(), "--out", PathOf("a"), "--set", "input.frames=1000000"], stop.Token);
        Assert.Equal(130, outcome.ExitCode);
        Assert.Equal(
            File.ReadAllLines(PathOf("a/frames.csv")).Length - 1,
            JsonNode.Parse(File.ReadAllText(PathOf("a/summary.json")))!.Number("frames.sent")
        );
    }

    [Fact]
    public async Task Every_output_labels_the_ideal_detector_as_a_bound_and_a_file_name_stays_text()
    {
        var outcome = await Jscd(
            "run",
            "--input",
            Write("a&b.png", Pictures.Small),
            "--out",
            PathOf("a"),
            "--set",
            "feedback.detector=ideal"
        );
        Assert.Contains("Joint (bound)", outcome.Out);
        Assert.Contains("Joint (bound)", File.ReadAllText(PathOf("a/report.html")));
        Assert.Contains("\"is_bound\": true", File.ReadAllText(PathOf("a/summary.json")));
        Assert.Contains(",true,", File.ReadAllText(PathOf("a/frames.csv")));
        Assert.DoesNotContain("a&b", File.ReadAllText(PathOf("a/report.html")));
    }

    [Fact]
    public async Task Logs_of_every_stage_and_of_Akka_go_to_the_error_stream_with_their_properties()
    {
        var outcome = await Jscd("run", "--input", SmallPicture(), "--out", PathOf("a"), "--json", "--log-level", "debug", "--log-json");
        var entries = outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!).ToArray();
        Assert.Equal(1, outcome.Json.Number("frames.sent"));
        Assert.Equal(
            ["channel", "channel-decoder", "encoder", "meter", "packetizer", "source-decoder"],
            entries.Where(entry => entry["Frame"] is not null).Select(entry => $"{entry["Stage"]}").Distinct().Order()
        );
        Assert.Contains(entries, entry => $"{entry["Stage"]}" == "akka");
    }
}
