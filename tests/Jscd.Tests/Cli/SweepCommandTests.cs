using System.Text.Json.Nodes;
using System.Xml.Linq;
using Jscd.Actors;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class SweepCommandTests : Scratch
{
    private string Checkpoint => PathOf("s/checkpoint.jsonl");

    [Fact]
    public async Task Each_point_equals_a_run_of_its_own_even_where_frames_are_dropped()
    {
        const string Common = "input.frames=12 ldpc.max-iterations=8 ldpc.header-fill=1";
        var points = (
            await Sweep($"--vary channel.ebn0-db=3.9:0.5:4.4 --vary ldpc.layout=spread,sequential {string.Join(' ', Set(Common))}")
        ).Json.AsArray();
        Assert.Equal("""{"channel.ebn0-db":3.9,"ldpc.layout":"sequential"}""", points[1]!["point"]!.ToJsonString());
        Assert.InRange(points[0]!.Number("frames.dropped"), 3, 11);
        foreach (var point in points)
        {
            var run = await Run(
                SmallPicture(),
                $"{Common} {string.Join(' ', point!["point"]!.AsObject().Select(setting => $"{setting.Key}={setting.Value}"))}"
            );
            Assert.Equal(Numbers(run), Numbers(point));
        }
    }

    [Fact]
    public async Task It_writes_csv_json_svg_and_a_report_with_a_paired_gain_and_bounds()
    {
        var outcome = await Sweep("--vary channel.ebn0-db=4,7 --frames 6", json: false);
        Assert.Equal(
            [
                "ber.svg",
                "checkpoint.jsonl",
                "gain.svg",
                "iterations.svg",
                "latency.svg",
                "points.csv",
                "pooled-psnr.svg",
                "psnr.svg",
                "report.html",
                "scenario.conf",
                "summary.json",
            ],
            Directory.GetFiles(PathOf("s")).Select(Path.GetFileName).Order()
        );
        Assert.Contains("Eb/N0 (dB)", XDocument.Load(PathOf("s/psnr.svg")).Root!.Value);
        Assert.Matches(@"\| 7 .*< \d\.\de-\d \| +< \d\.\de-\d \|", outcome.Out);

        var points = JsonNode.Parse(File.ReadAllText(PathOf("s/summary.json")))!;
        var gains = File.ReadLines(Checkpoint)
            .Select(line => JsonNode.Parse(line)!)
            .Where(line => line["frame"] is not null && line.Number("point") == 0)
            .Select(line => line.Number("frame.score.joint.fidelity.psnr_db") - line.Number("frame.score.separate.fidelity.psnr_db"))
            .ToArray();
        Assert.Equal(
            2.5706 * Math.Sqrt(gains.Sum(gain => Math.Pow(gain - gains.Average(), 2)) / 5 / 6),
            points[0]!.Number("gain.psnr_ci95_db"),
            1e-3
        );
        var rows = File.ReadAllLines(PathOf("s/points.csv")).Select(line => line.Split(',')).ToArray();
        Assert.Equal(
            ("channel.ebn0-db", points[1]!["joint"]!["ber_ci95"]![1]!.ToJsonString()),
            (rows[0][0], rows[2][Array.IndexOf(rows[0], "joint_ber_ci95_high")])
        );
        Assert.Equal(
            points.AsArray().Select(Numbers),
            (await Jscd("sweep", PathOf("s/scenario.conf"), "--out", NewPath(), "--json")).Json.AsArray().Select(Numbers)
        );
    }

    [Fact]
    public async Task A_point_stops_on_its_error_count_its_confidence_width_or_its_frames()
    {
        var points = (await Sweep("--vary channel.ebn0-db=4.3,9 --set feedback.rule=none --frame-errors 4 --frames 15")).Json;
        Assert.Equal(
            ("frame-errors", 4),
            ($"{points[0]!["stopped_by"]}", points[0]!.Number("frames.sent") - points[0]!.Number("joint.intact_frames"))
        );
        Assert.Equal(("frames", 15), ($"{points[1]!["stopped_by"]}", points[1]!.Number("frames.sent")));

        var narrow = (await Sweep("--vary channel.ebn0-db=4.2 --ci-db 4 --set sweep.min-frames=5 --force")).Json[0]!;
        var shorter = (await Sweep($"--vary channel.ebn0-db=4.2 --frames {narrow.Number("frames.sent") - 1}")).Json[0]!;
        Assert.Equal("confidence", $"{narrow["stopped_by"]}");
        Assert.InRange(4, narrow.Number("separate.psnr_ci95_db"), shorter.Number("separate.psnr_ci95_db"));
    }

    [Fact]
    public async Task After_an_interrupt_or_a_kill_in_mid_line_the_same_command_ends_with_the_same_numbers()
    {
        const string Command = "--vary channel.ebn0-db=4.1,4.2 --frames 40";
        var whole = (await Sweep(Command)).Json.AsArray().Select(Numbers).ToArray();
        var saved = File.ReadAllBytes(Checkpoint);
        File.WriteAllBytes(Checkpoint, saved[..(saved.Length * 2 / 3)]);
        Assert.Equal(whole, (await Sweep(Command)).Json.AsArray().Select(Numbers));
        Assert.Equal(saved[..(saved.Length / 2)], File.ReadAllBytes(Checkpoint)[..(saved.Length / 2)]);

        File.Delete(Checkpoint);
        using var stop = new CancellationTokenSource();
        var interrupted = Sweep($"{Command} --force", stop: stop.Token);
        while (!interrupted.IsCompleted && !(File.Exists(Checkpoint) && new FileInfo(Checkpoint).Length > 4000))
        {
            await Task.Delay(5);
        }

        await stop.CancelAsync();
        Assert.Equal(130, (await interrupted).ExitCode);
        Assert.Contains("interrupted", File.ReadAllText(PathOf("s/report.html")));
        Assert.Equal(whole, (await Sweep(Command)).Json.AsArray().Select(Numbers));
    }

    [Fact]
    public async Task A_checkpoint_of_other_settings_another_picture_or_with_damage_is_never_used_or_lost()
    {
        const string Command = "--vary seed=1,2 --frames 2";
        await Sweep(Command);
        var saved = File.ReadAllText(Checkpoint);
        (await Sweep($"{Command} --set source.bpp=0.9")).AssertRefused("--force");
        (
            await Jscd([
                "sweep",
                "--input",
                Write("small.png", Pictures.Crop(Pictures.Camera, 0, 0, 192, 192)),
                "--out",
                PathOf("s"),
                .. Command.Split(' '),
            ])
        ).AssertRefused("--force");
        Assert.Equal(saved, File.ReadAllText(Checkpoint));
        File.WriteAllText(Checkpoint, saved.Replace("\"frame\":1,", "\"frame\":5,"));
        (await Sweep(Command)).AssertRefused("checkpoint.jsonl:4: the checkpoint is damaged");
    }

    [Fact]
    public async Task A_sweep_of_the_adaptive_weight_writes_a_table_that_gives_its_best_points()
    {
        var points = (
            await Sweep(
                "--vary feedback.weight=0,5 --vary channel.ebn0-db=4,4.1 --frames 4 --set feedback.rule=adaptive --set feedback.detector=ideal --set source.codeblock=8"
            )
        ).Json;
        Assert.Equal("4:5, 4.1:5", Scenario.Load(PathOf("s/weights.conf"))["feedback.weight-table"]);
        var run = await Jscd([
            "run",
            PathOf("s/weights.conf"),
            "--input",
            SmallPicture(),
            "--out",
            NewPath(),
            "--json",
            .. Set("input.frames=4 channel.ebn0-db=4 feedback.detector=ideal source.codeblock=8"),
        ]);
        Assert.Equal(points[2]!.Digest(), run.Json.Digest());
    }

    [Theory]
    [InlineData("channel.ebn0-db=2.55", 8)]
    [InlineData("channel.ebn0-db=2.575", 7)]
    [InlineData("channel.ebn0-db=9", 5)]
    [InlineData("channel.model=rayleigh channel.ebn0-db=6.7", 5)]
    [InlineData("channel.model=rayleigh channel.csi=off channel.ebn0-db=6.7", 7)]
    [InlineData("channel.ebn0-db=3 feedback.weight-table=2:1,6:9", 3)]
    public void The_adaptive_weight_comes_from_the_table_of_its_channel(string settings, double weight)
    {
        var scenario = Defaults.With($"feedback.rule=adaptive {settings}");
        Assert.Equal(weight, LdpcSetup.WeightOf(scenario, ChannelSetup.Of(scenario, 0.75, new ScenarioFiles(scenario))), 1e-9);
    }

    [Fact]
    public async Task The_rate_tradeoff_keeps_the_channel_uses_and_stays_under_the_bound_of_capacity()
    {
        var points = (await Sweep("rate-tradeoff --vary channel.esn0-db=1,4 --frames 2")).Json.AsArray();
        Assert.Equal(8, points.Count);
        Assert.All(points, point =>
            Assert.InRange(point!.Number("channel.uses_per_frame"), (1.1643 * 192 * 192) - 1900, 1.1643 * 192 * 192)
        );
        Assert.All(points, point => Assert.True(point!.Number("joint.psnr_db") < point!.Number("capacity_bound_psnr_db")));
        Assert.True(
            points[0]!.Number("separate.psnr_db") > points[6]!.Number("joint.psnr_db"),
            "on a poor channel, the strongest code alone wins"
        );
        Assert.True(points[1]!.Number("joint.psnr_db") < points[7]!.Number("separate.psnr_db"), "on a good one, it wastes its parity");
        Assert.Contains("JPEG 2000 at capacity", File.ReadAllText(PathOf("s/psnr.svg")));
    }

    [Theory]
    [InlineData("--frames 2", "nothing to vary")]
    [InlineData("--vary seed", "KEY=A,B,C")]
    [InlineData("--vary sed=1,2", "the nearest is 'seed'")]
    [InlineData("--vary source.codeblock=16,17", "not '17'")]
    [InlineData("--vary seed=1,1", "1 twice")]
    [InlineData("--vary seed=1 --vary seed=2", "varied twice")]
    [InlineData("--vary seed=3:1:1", "FROM:STEP:TO")]
    [InlineData("--vary seed=1:1:5000 --vary source.layers=1:1:3", "at most 10000 points")]
    [InlineData("--vary channel.ebn0-db=1,2 --set channel.esn0-db=3", "changes nothing")]
    [InlineData("--vary channel.loss=0.1", "does not apply")]
    [InlineData("--vary source.bpp=0.001", "the least rate")]
    public async Task A_bad_grid_is_refused_and_leaves_nothing_behind(string arguments, string cause)
    {
        (await Sweep(arguments)).AssertRefused(cause);
        Assert.False(Directory.Exists(PathOf("s")));
    }

    // All but the timings, and what only a sweep has.
    private static string Numbers(JsonNode? summary)
    {
        var copy = summary!.DeepClone().AsObject();
        Array.ForEach(["point", "stopped_by", "capacity_bound_psnr_db", "latency_ms", "throughput"], name => copy.Remove(name));
        Array.ForEach(["joint", "separate"], name => copy[name]!.AsObject().Remove("decode_ms"));
        return copy.ToJsonString();
    }

    private Task<Outcome> Sweep(string arguments, bool json = true, CancellationToken stop = default) =>
        Jscd(
            [
                "sweep",
                .. arguments.Split(' '),
                "--input",
                SmallPicture(),
                "--out",
                PathOf("s"),
                .. json ? ["--json"] : Array.Empty<string>(),
            ],
            stop
        );
}
