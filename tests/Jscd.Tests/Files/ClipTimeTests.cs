using System.Globalization;
using Jscd.Actors;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Jpeg2000;
using Jscd.Scenarios.Input;
using Jscd.Tests.Jpeg2000;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

/// <summary>Every frame of a clip is read, and is due at its own timestamp.</summary>
public class ClipTimeTests : Scratch
{
    private const string ThreeFrames = "-f lavfi -i testsrc=size=32x32:rate=10 -frames:v 3";

    [SkippableFact]
    public async Task A_run_keeps_the_times_of_a_clip_whose_rate_varies()
    {
        string clip = Needs.Shared("faults/mixed.mp4");
        Outcome run = await Jscd(["run", "--input", clip, "--out", PathOf("run"), "--video-out", PathOf("a.y4m"), .. Set("source.bpp=6")]);
        Assert.Contains("due at its own timestamp", run.Error);
        Assert.Equal(
            [.. Enumerable.Range(0, 13).Select(frame => frame * 1000 / 15.0), 900, 1000, 1100, 1200, 1300, 1400, 1500],
            CsvColumn(PathOf("run"), "due_ms").Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
            (double expected, double actual) => Math.Abs(expected - actual) < 1e-6
        );
        Assert.Contains(" F38:3 ", File.ReadLines(PathOf("a.y4m")).First());
    }

    [SkippableTheory]
    [InlineData("a.mkv", "-c:v ffv1")]
    [InlineData("a.gif", "")]
    [InlineData("a.png", "-f apng")]
    public void Uneven_frames_are_due_at_their_timestamps(string name, string options) =>
        Assert.Equal([0, 100, 400], DueMs(Needs.Ffmpeg($"{ThreeFrames} -vf setpts=N*N {KeepTimes()} {options}", PathOf(name))));

    [SkippableFact]
    public void An_animated_webp_keeps_its_times_unless_a_rate_is_set()
    {
        string clip = Needs.Ffmpeg($"{ThreeFrames} -vf setpts=N*N {KeepTimes()}", PathOf("a.webp"));
        Assert.Equal([0, 100, 400], DueMs(clip));
        Assert.Equal([0, 20, 40], DueMs(clip, fps: "50"));
    }

    [SkippableTheory]
    [InlineData("a.jpg", "-c:v mjpeg")]
    [InlineData("a.png", "-c:v png")]
    [InlineData("a.ppm", "-c:v ppm")]
    [InlineData("a.bmp", "-c:v bmp")]
    [InlineData("a.jp2", "-c:v jpeg2000")]
    [InlineData("a.j2k", "-c:v jpeg2000 -format j2k")]
    public void Pictures_in_a_row_are_a_clip(string name, string options) =>
        Assert.Equal([0, 40, 80], DueMs(Needs.Ffmpeg($"{ThreeFrames} {options} -f image2pipe", PathOf(name))));

    [SkippableFact]
    public void A_cameras_stream_is_a_clip() => Assert.Equal([0, 40, 80], DueMs(Needs.Shared("faults/cam.mjpeg")));

    [Theory]
    [InlineData("jp2")]
    [InlineData("j2k")]
    public void A_folder_of_JPEG_2000_files_is_a_clip(string extension)
    {
        Directory.CreateDirectory(PathOf("clip"));
        Picture[] frames = [.. Enumerable.Range(0, 3).Select(seed => Pictures.Noise(16, 8, 3, 8, seed))];
        foreach ((int index, Picture frame) in frames.Index())
        {
            byte[] stream = Jpeg2000Encoder.Encode(frame, new() { Lossless = true });
            byte[] file = extension == "jp2" ? BigEndian.Jp2(stream, BigEndian.ColourBox(16)) : stream;
            File.WriteAllBytes(PathOf($"clip/{9 + index}.{extension}"), file);
        }

        using var input = new InputFrames(Scenario.Default.With("input.path", PathOf("clip")));
        Assert.False(input.AreTrials);
        Assert.Equal([0, 0, 0], input.Frames().Select(frame => Pictures.PeakDifference(frames[frame.Frame], frame.Picture)));
    }

    [Fact]
    public void Rounded_timestamps_are_even_and_ones_that_go_back_follow_on()
    {
        List<string> notices = [];
        var timeline = new Timeline(new FrameRate(30, 1), notices.Add);
        double?[] stampsMs = [500, 533, 567, 600, 0, null, 167];
        double[] dueMs = Array.ConvertAll(stampsMs, stamp => Math.Round(timeline.Add(stamp, tickMs: 1), 1));
        Assert.Equal([0, 33.3, 66.7, 100, 133.3, 166.7, 300.3], dueMs);
        Assert.Contains("frame 4", Assert.Single(notices));
    }

    private static string KeepTimes() =>
        Needs.Run("ffmpeg", "-h", "long").Contains("-fps_mode") ? "-fps_mode passthrough" : "-vsync passthrough";

    private static double[] DueMs(string path, string fps = "auto")
    {
        using var input = new InputFrames(Scenario.Default.With("input.path", path).With("input.fps", fps));
        return [.. input.Frames().Select(frame => Math.Round(frame.DueMs, 3))];
    }
}
