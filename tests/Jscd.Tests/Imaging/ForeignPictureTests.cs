using BitMiracle.LibTiff.Classic;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Formats;
using Jscd.Tests.Support;
using SkiaSharp;

namespace Jscd.Tests.Imaging;

/// <summary>Pictures as other programs write and read them.</summary>
public class ForeignPictureTests : Scratch
{
    private readonly List<string> _notices = [];

    [SkippableTheory]
    [InlineData("png", 1, 16, "-pred sub")]
    [InlineData("png", 3, 16, "-pred up")]
    [InlineData("png", 3, 16, "-pred avg")]
    [InlineData("png", 3, 16, "-pred paeth -flags +ildct")]
    [InlineData("png", 3, 8, "-flags +ildct")]
    [InlineData("tif", 1, 16, "-compression_algo deflate")]
    [InlineData("tif", 3, 16, "-compression_algo lzw")]
    [InlineData("tif", 3, 8, "-pix_fmt rgba")]
    [InlineData("bmp", 3, 8, "-pix_fmt bgr24")]
    public void A_file_from_ffmpeg_keeps_every_sample_whatever_its_name(string extension, int channels, int depth, string options)
    {
        Picture picture = Pictures.Noise(37, 21, channels, depth, seed: 1);
        Needs.Run("ffmpeg", ["-i", Write("in.pnm", picture), .. options.Split(' '), PathOf($"a.{extension}")]);
        File.Move(PathOf($"a.{extension}"), PathOf("a.jpg"));
        Assert.Equal(0, Pictures.PeakDifference(picture, PictureFile.Read(PathOf("a.jpg"), _notices.Add)));
        Assert.Empty(_notices);
    }

    [SkippableTheory]
    [InlineData("png", "pal8")]
    [InlineData("tif", "pal8")]
    [InlineData("bmp", "pal8")]
    [InlineData("tif", "monow")]
    public void A_palette_or_a_bitmap_reads_as_ffmpeg_reads_it(string extension, string pixels)
    {
        Needs.Run("ffmpeg", "-i", Write("in.pnm", Pictures.Noise(37, 21, 3, 8, seed: 1)), "-pix_fmt", pixels, PathOf($"a.{extension}"));
        Needs.Run("ffmpeg", "-i", PathOf($"a.{extension}"), PathOf("out.ppm"));
        Assert.Equal(0, Pictures.PeakDifference(PictureFile.Read(PathOf("out.ppm")), PictureFile.Read(PathOf($"a.{extension}"))));
    }

    [SkippableFact]
    public void Ffmpeg_reads_our_deep_png()
    {
        Picture picture = Pictures.Noise(37, 21, 3, 16, seed: 1);
        Needs.Run("ffmpeg", "-i", Write("a.png", picture), PathOf("out.ppm"));
        Assert.Equal(0, Pictures.PeakDifference(picture, PictureFile.Read(PathOf("out.ppm"))));
    }

    [Fact]
    public void Twelve_bits_fill_the_range_of_a_deep_png_and_its_transparent_colour_becomes_white()
    {
        byte[] file = PictureFile.ToPng(Picture.FromInterleaved(3, 1, 1, 12, [0, 2048, 4095]));
        Assert.Equal([0, 32776, 65535], PictureFile.Parse(file, Assert.Fail).GetPlane(0).ToArray());
        byte[] keyed = [.. file[..33], .. PngChunks.Chunk("tRNS"u8, [0, 0]), .. file[33..]];
        Assert.Equal([65535, 32776, 65535], PictureFile.Parse(keyed, _notices.Add).GetPlane(0).ToArray());
        Assert.Contains("white", Assert.Single(_notices));
    }

    // The stored picture is abc over def, in squares of 8 pixels.
    [Theory]
    [InlineData(1, "abc def")]
    [InlineData(2, "cba fed")]
    [InlineData(3, "fed cba")]
    [InlineData(4, "def abc")]
    [InlineData(5, "ad be cf")]
    [InlineData(6, "da eb fc")]
    [InlineData(7, "fc eb da")]
    [InlineData(8, "cf be ad")]
    public void A_jpeg_is_turned_as_its_exif_says(byte orientation, string upright)
    {
        using SKImage image = SKImage.FromEncodedData(
            PictureFile.ToPng(Pictures.Make(24, 16, 1, 8, (x, y, _) => 40 * ((x / 8) + (y / 8 * 3))))
        );
        byte[] exif =
        [
            0xFF,
            0xE1,
            0,
            34,
            .. "Exif\0\0MM\0*"u8,
            0,
            0,
            0,
            8,
            0,
            1,
            1,
            0x12,
            0,
            3,
            0,
            0,
            0,
            1,
            0,
            orientation,
            0,
            0,
            0,
            0,
            0,
            0,
        ];
        byte[] file = [0xFF, 0xD8, .. exif, .. image.Encode(SKEncodedImageFormat.Jpeg, 100).ToArray()[2..]];
        string[] rows = upright.Split(' ');
        Picture expected = Pictures.Make(8 * rows[0].Length, 8 * rows.Length, 1, 8, (x, y, _) => 40 * (rows[y / 8][x / 8] - 'a'));
        Assert.InRange(Pictures.PeakDifference(expected, PictureFile.Parse(file, _notices.Add)), 0, 1);
        Assert.Equal(expected.Width, PictureFile.StoredFormat(file).Width);
        Assert.Equal(orientation == 1 ? 0 : 1, _notices.Count(notice => notice.Contains("upright")));
    }

    [Theory]
    [InlineData(Photometric.MINISBLACK, 1, 12, "ABC123", 0xABC, 0x123, null)]
    [InlineData(Photometric.MINISWHITE, 1, 8, "00F0", 255, 15, null)]
    [InlineData(Photometric.MINISBLACK, 1, 4, "F1", 255, 17, "scaled")]
    [InlineData(Photometric.MINISBLACK, 2, 8, "0AFF0A00", 10, 255, "white")]
    [InlineData(Photometric.SEPARATED, 4, 8, "FF00000000000033", 0, 204, "CMYK")]
    public void A_tiffs_samples_mean_what_its_tags_say(
        Photometric colours,
        int samples,
        int bits,
        string row,
        int first,
        int second,
        string? notice
    )
    {
        Picture picture = PictureFile.Read(WriteTiff(colours, samples, bits, row), _notices.Add);
        Assert.Equal([(ushort)first, (ushort)second], picture.GetPlane(0).ToArray());
        Assert.Equal(notice is null ? [] : [true], _notices.Select(each => each.Contains(notice!)));
    }

    [Theory]
    [InlineData(32, 2, "32 bits a sample")]
    [InlineData(8, 1 << 27, "pixels")]
    [InlineData(8, 2000, "cut short")]
    public void A_tiff_that_cannot_be_read_is_refused_by_its_cause(int bits, int width, string cause)
    {
        string path = WriteTiff(Photometric.MINISBLACK, 1, bits, "0001020304050607", width);
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => PictureFile.Read(path)).Message);
    }

    private string WriteTiff(Photometric colours, int samples, int bits, string hexRow, int width = 2)
    {
        using Tiff tiff = Tiff.Open(PathOf("a.tif"), "w");
        tiff.SetField(TiffTag.IMAGEWIDTH, width);
        tiff.SetField(TiffTag.IMAGELENGTH, 1);
        tiff.SetField(TiffTag.PHOTOMETRIC, colours);
        tiff.SetField(TiffTag.SAMPLESPERPIXEL, samples);
        tiff.SetField(TiffTag.BITSPERSAMPLE, bits);
        tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
        if (samples == 2)
        {
            tiff.SetField(TiffTag.EXTRASAMPLES, 1, new[] { (short)ExtraSample.UNASSALPHA });
        }

        tiff.WriteRawStrip(0, Convert.FromHexString(hexRow), hexRow.Length / 2);
        return PathOf("a.tif");
    }
}
