using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Tests.Dashboard;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class LiveStreamTests : Scratch
{
    [SkippableTheory]
    [InlineData("channel.ebn0-db=4.1")]
    [InlineData("scheme=ulp channel.loss=0.14")]
    [InlineData("scheme=chase channel.ebn0-db=3.5")]
    [InlineData("scheme=vlc channel.ebn0-db=2")]
    public async Task A_clip_comes_out_whole_with_the_psnr_that_ffmpeg_finds(string scheme)
    {
        var (clip, output) = (Needs.Shared("video/bus_qcif_7.5fps.y4m"), PathOf("out.y4m"));
        var run = (await Jscd(["run", "--input", clip, "--video-out", output, "--out", NewPath(), "--json", .. Set(scheme)])).Json;
        Assert.Equal(
            "15/2,38",
            Needs
                .Run(
                    "ffprobe",
                    "-v",
                    "error",
                    "-count_frames",
                    "-show_entries",
                    "stream=r_frame_rate,nb_read_frames",
                    "-of",
                    "csv=p=0",
                    output
                )
                .Trim()
        );
        var lines = Needs.Run(
            "ffmpeg",
            "-nostdin",
            "-v",
            "error",
            "-i",
            output,
            "-i",
            clip,
            "-lavfi",
            "psnr=stats_file=-",
            "-f",
            "null",
            "-"
        );
        Assert.Equal(
            Regex.Matches(lines, @"psnr_avg:(\S+)").Average(match => double.Parse(match.Groups[1].Value, null)),
            run.Number("joint.psnr_db"),
            0.01
        );
    }

    [Fact]
    public async Task A_piped_clip_that_is_cut_off_keeps_its_whole_frames()
    {
        var (folder, output) = (NewPath(), new MemoryStream());
        var outcome = await Jscd(
            ["run", "--input", "-", "--video-out", "-", "--out", folder],
            new MemoryStream(Clip(4)[..^100]),
            output,
            null,
            default
        );
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Out));
        Assert.Equal(3, Summary(folder).Number("frames.sent"));
        Assert.Equal(Clip(3).Length, output.Length);
    }

    [Fact]
    public async Task A_closed_output_ends_the_run_with_its_results()
    {
        var folder = NewPath();
        var outcome = await Jscd(
            ["run", "--input", SmallPicture(), "--video-out", "-", "--out", folder, .. Set("input.frames=1000000")],
            null,
            new ClosingStream(),
            null,
            default
        );
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("the video output closed", outcome.Error);
        Assert.Equal(Summary(folder).Number("frames.sent") + 1, File.ReadAllLines(Path.Combine(folder, "frames.csv")).Length);
    }

    [Fact]
    public async Task Ten_thousand_frames_into_a_slow_sink_take_no_more_memory_than_one_thousand()
    {
        using var sink = new SlowSink();
        var settings = Set(
            "scheme=chase compare=off source.bpp=16 input.frames=10000 input.fps=1000 deadline=4ms cost.encoder-mpixel-s=0.22 pipeline.overload=drop-oldest"
        );
        var outcome = await Jscd(
            [
                "run",
                "--input",
                Write("tiny.png", Pictures.Crop(Pictures.Camera, 200, 100, 16, 16)),
                "--video-out",
                "-",
                "--out",
                PathOf("run"),
                .. settings,
            ],
            null,
            sink,
            null,
            default
        );
        var frames = Summary(PathOf("run"))["frames"]!;
        Assert.Equal((0, 10_000), (outcome.ExitCode, frames.Number("delivered") + frames.Number("late") + frames.Number("dropped")));
        Assert.InRange(sink.HeapBytes[10_000] - sink.HeapBytes[1000], long.MinValue, 2_000_000);
    }

    [Fact]
    public async Task An_interrupt_ends_a_run_whose_input_has_stalled()
    {
        var (folder, pipe) = (NewPath(), new System.IO.Pipelines.Pipe(new(pauseWriterThreshold: 0)));
        using var stop = new CancellationTokenSource();
        await pipe.Writer.WriteAsync(Clip(2));
        using var output = new MemoryStream();
        var run = Jscd(["run", "--input", "-", "--video-out", "-", "--out", folder], pipe.Reader.AsStream(), output, null, stop.Token);
        await Until(() => output.Length == Clip(2).Length || run.IsCompleted);
        await stop.CancelAsync();
        Assert.Equal((130, 2), ((await run).ExitCode, Summary(folder).Number("frames.sent")));
        await pipe.Writer.CompleteAsync();
    }

    [Fact]
    public async Task A_sweep_of_a_clip_resumes_to_the_result_of_a_run()
    {
        File.WriteAllBytes(PathOf("clip.y4m"), Clip(6));
        const string Settings = "scheme=chase link.rate=200kbit/s deadline=150ms";
        var folder = NewPath();
        async Task<JsonNode> Sweep(string frames) =>
            (
                await Jscd([
                    "sweep",
                    "--input",
                    PathOf("clip.y4m"),
                    "--vary",
                    "feedback.delay=0:1:0ms",
                    "--frames",
                    frames,
                    "--out",
                    folder,
                    "--json",
                    .. Set(Settings),
                ])
            ).Json[0]!;
        await Sweep("3");
        var (resumed, run) = (await Sweep("all"), await Run(PathOf("clip.y4m"), Settings));
        Assert.Equal(
            (run.Digest(), run["timing"]!.ToJsonString(), 6),
            (resumed.Digest(), resumed["timing"]!.ToJsonString(), resumed.Number("frames.sent"))
        );
    }

    [Theory]
    [InlineData("live-lte")]
    [InlineData("live-bursty")]
    public async Task A_live_scenario_delivers_its_frames_in_time(string name)
    {
        var run = (await Jscd(["run", name, "--out", NewPath(), "--json", .. Set("input.frames=8")])).Json;
        Assert.True(run.Number("frames.delivered") >= 7 && run.Number("latency_ms.max") is > 30 and <= 250);
    }

    [SkippableFact]
    public async Task The_dashboard_shows_a_running_link_and_steers_it()
    {
        _ = Needs.Chromium;
        var name = OperatingSystem.IsWindows() ? "a&amp;b.png" : "<img src=x onerror=alert(1)>.png";
        using var stop = new CancellationTokenSource();
        using var errors = new StringWriter();
        var run = Jscd(
            [
                "run",
                "--input",
                Write(name, Pictures.Small),
                "--out",
                NewPath(),
                "--json",
                .. Set("scheme=chase channel.ebn0-db=6"),
                "--dashboard",
            ],
            null,
            null,
            errors,
            stop.Token
        );
        try
        {
            await Until(() => errors.ToString().EndsWith('\n') || run.IsCompleted);
            await using var browser = await DashboardBrowser.OpenAsync(new Uri(errors.ToString()["Dashboard: ".Length..].Trim()));
            await browser.WaitForFrameAsync(after: await browser.WaitForFrameAsync());
            var before = await browser.WaitForPsnrAsync(_ => true);
            await browser.SlideAsync("ebn0_db", 1.5);
            await browser.WaitForPsnrAsync(db => db < before - 5);
            await browser.AssertSubjectIsTextAsync(name);
            await stop.CancelAsync();
            await browser.WaitForEndAsync();
            browser.AssertSelfContained();
        }
        finally
        {
            await stop.CancelAsync();
        }

        Assert.Equal(130, (await run).ExitCode);
        Assert.True((bool)JsonNode.Parse((await run).Out)!.At("channel.varies")!);
    }

    private static JsonNode Summary(string folder) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))!;

    private static async Task Until(Func<bool> holds)
    {
        while (!holds())
        {
            await Task.Delay(20);
        }
    }

    private static byte[] Clip(int frames)
    {
        using var bytes = new MemoryStream();
        var writer = new Y4mWriter(bytes, new PictureFormat(96, 64, 1, 8));
        foreach (var frame in Enumerable.Range(0, frames))
        {
            writer.Write(Pictures.Crop(Pictures.Camera, 200 + (4 * frame), 100, 96, 64));
        }

        return bytes.ToArray();
    }

    /// <summary>It is flushed once for the header, and once for each frame.</summary>
    private sealed class SlowSink : MemoryStream
    {
        private int _frames = -1;

        public Dictionary<int, long> HeapBytes { get; } = [];

        public override void Flush()
        {
            SetLength(0);
            Thread.Sleep(++_frames % 4 == 0 ? 1 : 0);
            if (_frames is 1000 or 10_000)
            {
                HeapBytes[_frames] = GC.GetTotalMemory(forceFullCollection: true);
            }
        }
    }

    private sealed class ClosingStream : MemoryStream
    {
        public override void Flush() => _ = Length > 100_000 ? throw new IOException("Broken pipe") : 0;
    }
}
