using System.Text;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Tests.Support;
using SkiaSharp;

namespace Jscd.Tests.Imaging;

public class PictureFileTests : Scratch
{
    private readonly List<string> _notices = [];

    [Theory]
    [InlineData("a.png", 1, 8)]
    [InlineData("a.png", 3, 8)]
    [InlineData("a.pgm", 1, 16)]
    [InlineData("a.pnm", 1, 1)]
    [InlineData("a.ppm", 3, 10)]
    public void A_picture_comes_back_as_it_was_written(string name, int channels, int depth)
    {
        var picture = Pictures.Noise(37, 5, channels, depth, seed: 1);
        Assert.Equal(0, Pictures.PeakDifference(picture, PictureFile.Read(Write(name, picture))));
    }

    [Theory]
    [InlineData("P2\n# note\n2 1 # more\n255\n10 32\n")]
    [InlineData("P2\r\n2\t1\r\n255\r\n10\r\n32")]
    [InlineData("\u00EF\u00BB\u00BFP2 2 1 255 10 32")]
    [InlineData("P5 2 1 255\n\n ")]
    [InlineData("P5\r\n2 1\r\n255\r\n\n ")]
    [InlineData("P5\r2 1\r255\r\n ")]
    public void Each_way_of_writing_a_pgm_gives_the_same_samples(string file)
    {
        Assert.Equal([10, 32], Parse(file).GetPlane(0).ToArray());
        Assert.Empty(_notices);
    }

    [Theory]
    [InlineData("P2 2 1 100 50 100", 128, 255, "scaled")]
    [InlineData("P3 2 1 255 7 7 7 9 9 9", 7, 9, "counts as grey")]
    [InlineData("P2 2 1 255 1 2 3", 1, 2, "ignored")]
    public void A_conversion_is_announced(string file, ushort first, ushort second, string notice)
    {
        Assert.Equal([first, second], Parse(file).GetPlane(0).ToArray());
        Assert.Contains(notice, Assert.Single(_notices));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("GIF89a", "not a PNG")]
    [InlineData("P5 4 4 255\nabc", "cut short")]
    [InlineData("P2 2 1 255 1     ", "cut short")]
    [InlineData("P2 2 1 255 1 256", "above the maximum")]
    [InlineData("P2 2 1 255 1 2.5", "not a whole number")]
    [InlineData("P5 0 4 255\n", "pixels")]
    [InlineData("P5 2000000000 2000000000 255\n", "pixels")]
    [InlineData("P5 1 1 70000\nab", "maximum value")]
    public void A_bad_file_is_refused_by_its_cause(string file, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Parse(file)).Message);

    [Fact]
    public void A_png_that_is_cut_short_is_refused()
    {
        using var image = SKImage.FromEncodedData(SmallPicture());
        var file = image.Encode(SKEncodedImageFormat.Png, 90).ToArray();
        Assert.Equal(192, PictureFile.Parse(file, _notices.Add).Width);
        Assert.Contains(
            "cut short",
            Assert.Throws<InvalidInputException>(() => PictureFile.Parse(file[..(file.Length / 2)], _notices.Add)).Message
        );
    }

    [Fact]
    public void Transparent_pixels_are_laid_over_white()
    {
        using var image = SKImage.FromPixelCopy(
            new SKImageInfo(2, 1, SKColorType.Rgba8888, SKAlphaType.Unpremul),
            [10, 20, 30, 255, 10, 20, 30, 0]
        );
        Assert.Equal([20, 255], PictureFile.Parse(image.Encode().ToArray(), _notices.Add).GetPlane(1).ToArray());
        Assert.Contains("white", Assert.Single(_notices));
    }

    [SkippableFact]
    public void A_jpeg_reads_as_libjpeg_reads_it()
    {
        Needs.Run("cjpeg", "-progressive", "-outfile", PathOf("named-wrongly.png"), Write("in.ppm", Pictures.Sample("coffee.png")));
        Needs.Run("djpeg", "-outfile", PathOf("out.ppm"), PathOf("named-wrongly.png"));
        Assert.InRange(Pictures.PeakDifference(PictureFile.Read(PathOf("out.ppm")), PictureFile.Read(PathOf("named-wrongly.png"))), 0, 1);
    }

    private Picture Parse(string file) => PictureFile.Parse(Encoding.Latin1.GetBytes(file), _notices.Add);
}
