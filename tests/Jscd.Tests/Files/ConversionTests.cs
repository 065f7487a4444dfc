using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Tests.Support;
using Jscd.Tests.Video;

namespace Jscd.Tests.Files;

/// <summary>What is scaled, flattened or patched on the way in gets one warning.</summary>
public class ConversionTests : Scratch
{
    private readonly List<string> _notices = [];

    [SkippableFact]
    public void A_jpeg_that_lacks_its_end_gives_the_pixels_of_libjpeg() =>
        AssertReadAsByLibjpeg(File.ReadAllBytes(Needs.Shared("faults/noeoi.jpg")), "ends early");

    [SkippableTheory]
    [InlineData("-baseline")]
    [InlineData("-restart 1")]
    [InlineData("-progressive")]
    public void A_jpeg_is_warned_of_only_if_it_is_damaged(string options)
    {
        Needs.Run("cjpeg", [.. options.Split(' '), "-outfile", PathOf("whole.jpg"), Write("a.ppm", Clips.Rgb(75, 51))]);
        byte[] whole = File.ReadAllBytes(PathOf("whole.jpg"));
        _ = PictureFile.Parse(whole, Assert.Fail);
        AssertReadAsByLibjpeg([.. whole[..20], 1, 2, 3, .. whole[20..]], "stray bytes");
        AssertReadAsByLibjpeg(whole[..^2], "ends early");
        if (options != "-progressive")
        {
            AssertReadAsByLibjpeg(whole[..^300], "ends early");
            AssertReadAsByLibjpeg([.. whole[..^300], 0xFF, 0xD9], "is damaged");
        }
    }

    [SkippableFact]
    public void A_transparent_webp_is_laid_over_white()
    {
        using var source = FrameSource.Open(Needs.Shared("faults/logo.webp"), _notices.Add);
        Picture logo = Assert.Single(source.ReadAll());
        Assert.Equal([255, 255, 255], Enumerable.Range(0, 3).Select(channel => (int)logo.GetPlane(channel)[0]));
        Assert.Contains("laid over white", Assert.Single(_notices));
    }

    [SkippableTheory]
    [InlineData("a.mov", "rgba", "-c:v png")]
    [InlineData("a.mkv", "yuva420p", "-c:v ffv1")]
    [InlineData("a.mkv", "ya8", "-c:v ffv1")]
    public void A_transparent_clip_is_laid_over_white(string name, string pixelFormat, string codec)
    {
        string options = $"-f lavfi -i color=black@0:size=16x16,format=rgba -frames:v 2 -pix_fmt {pixelFormat} {codec}";
        using var source = FrameSource.Open(Needs.Ffmpeg(options, PathOf(name)), _notices.Add);
        Assert.Equal([255, 255], source.ReadAll().Select(frame => (int)Bt601.ToRgb(frame).GetPlane(0).ToArray().Min()));
        Assert.Single(_notices, notice => notice.Contains("laid over white"));
    }

    [SkippableFact]
    public void A_change_of_size_is_named_with_its_frame()
    {
        using var source = FrameSource.Open(Needs.Shared("faults/chg.h264"), _notices.Add);
        Assert.Equal(6, source.ReadAll().Count);
        Assert.Matches("frame 3 is 96 x 64.*64 x 48", Assert.Single(_notices.Skip(1)));
    }

    // With a warning, djpeg's exit code is 2.
    private void AssertReadAsByLibjpeg(byte[] jpeg, string warning)
    {
        Skip.If(OperatingSystem.IsWindows(), "the test needs a POSIX shell");
        File.WriteAllBytes(PathOf("a.jpg"), jpeg);
        Needs.Run("djpeg", "-version");
        Needs.Run("sh", "-c", "djpeg -outfile \"$0.ppm\" \"$0\"; test $? = 2", PathOf("a.jpg"));
        _notices.Clear();
        Assert.Equal(0, Pictures.PeakDifference(PictureFile.Read(PathOf("a.jpg.ppm")), PictureFile.Parse(jpeg, _notices.Add)));
        Assert.Contains(warning, Assert.Single(_notices));
    }
}
