using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Imaging.Video.Ffmpeg;
using Jscd.Tests.Support;

namespace Jscd.Tests.Video;

public class FfmpegTests : Scratch
{
    [SkippableTheory]
    [InlineData("yuv420p", 45)]
    [InlineData("yuv422p", 45)]
    [InlineData("yuv444p", 45)]
    [InlineData("gray", 45)]
    [InlineData("yuv420p10le", 46)]
    public void The_PSNR_of_frames_that_we_write_is_that_of_its_filter(string pixelFormat, int width)
    {
        string clip = Generate("in.y4m", $"{width}x31", frames: 3, $"-pix_fmt {pixelFormat} -strict -1");
        using var source = FrameSource.Open(clip, Assert.Fail);
        List<Picture> sent = source.ReadAll();
        Picture[] shown = [Picture.MidGrey(source.Format), sent[0], sent[0]];
        File.WriteAllBytes(PathOf("out.y4m"), Clips.ToY4m(shown, source.Header));
        string scores = PathOf("scores.txt").Replace('\\', '/').Replace(":", @"\\:");
        Needs.Run("ffmpeg", "-i", PathOf("out.y4m"), "-i", clip, "-lavfi", $"psnr,metadata=print:file={scores}", "-f", "null", "-");
        Assert.Equal(
            Regex
                .Matches(File.ReadAllText(PathOf("scores.txt")), @"psnr_avg=(\S+)")
                .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)),
            sent.Zip(shown, PictureQuality.PsnrDb),
            (theirs, ours) => Math.Abs(theirs - ours) < 1e-4
        );
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_frame_becomes_the_RGB_that_it_makes(bool isFullRange)
    {
        Picture frame = Clips.Frame(96, 64, Chroma.YCbCr420).As(new PictureFormat(96, 64, 3, 8, Chroma.YCbCr420, isFullRange))!;
        File.WriteAllBytes(PathOf("in.y4m"), Clips.ToY4m([frame]));
        Needs.Run("ffmpeg", "-i", PathOf("in.y4m"), "-sws_flags", "neighbor+accurate_rnd+full_chroma_int", PathOf("theirs.ppm"));
        Picture theirs = PictureFile.Read(PathOf("theirs.ppm"));
        Assert.InRange(Pictures.PeakDifference(theirs, PictureFile.Read(Write("ours.png", frame))), 0, 1);
        Assert.InRange(Pictures.PeakDifference(theirs, PictureFile.Read(Write("ours.ppm", frame))), 0, 1);
    }

    [SkippableFact]
    public void Another_container_gives_the_same_frames_and_a_cut_one_a_warning()
    {
        using var plain = FrameSource.Open(Generate("in.y4m", "64x48", frames: 6, "-pix_fmt yuv422p"), Assert.Fail);
        string path = Generate("-a b's.mkv", "64x48", frames: 6, "-pix_fmt yuv422p -c:v ffv1");
        using (var packed = FrameSource.Open(path, _ => { }))
        {
            Assert.Equal((plain.Format, new FrameRate(15, 2)), (packed.Format, packed.FramesPerSecond));
            Assert.Equal(plain.ReadAll().Select(Clips.SampleBytes), packed.ReadAll().Select(Clips.SampleBytes));
            Assert.Null(packed.EndWarning);
        }

        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^1000]);
        using var cut = FrameSource.Open(path, _ => { });
        Assert.InRange(cut.ReadAll().Count, 1, 5);
        Assert.Contains("frames may be missing", cut.EndWarning);
    }

    [SkippableFact]
    public void Disposing_ends_a_child_that_has_more_to_give()
    {
        using var source = new FfmpegSource(Generate("long.mkv", "320x240", frames: 20, "-c:v ffv1"), _ => { });
        using var child = Process.GetProcessById(source.ProcessId);
        Assert.NotNull(source.Read());
        Assert.False(child.HasExited);
        source.Dispose();
        Assert.True(child.HasExited);
    }

    [SkippableFact]
    public void What_is_no_video_is_refused_in_one_line()
    {
        Needs.Run("ffmpeg", "-f", "lavfi", "-i", "sine=duration=0.1", PathOf("sound.wav"));
        string[] paths = [PathOf("sound.wav"), Write("junk.mp4", "\0\u0001junk"), Write("notes.txt", new string('a', 9999))];
        foreach (string path in paths)
        {
            string message = Assert.Throws<InvalidInputException>(() => FrameSource.Open(path, Assert.Fail)).Message;
            Assert.Matches($@"^{Regex.Escape(path)}: not a PNG, JPEG, TIFF, BMP, PGM or PPM picture, or a video\P{{Cc}}*$", message);
        }
    }

    [Fact]
    public void Its_absence_is_named() =>
        Assert.Contains(
            "need ffmpeg, which is not installed",
            Assert.Throws<InvalidInputException>(() => new FfmpegSource("clip.mp4", Assert.Fail, PathOf("ffmpeg"))).Message
        );

    private string Generate(string name, string size, int frames, string options) =>
        Needs.Ffmpeg($"-f lavfi -i testsrc=size={size}:rate=15/2 -frames:v {frames} {options}", PathOf(name));
}
