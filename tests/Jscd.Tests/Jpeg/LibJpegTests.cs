using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg;

public sealed class LibJpegTests : Scratch
{
    private static readonly Picture Colour = Pictures.Crop(Pictures.Sample("astronaut.png"), 150, 40, 139, 101);
    private static readonly Picture Grey = Pictures.Crop(Pictures.Camera, 160, 80, 131, 77);

    [SkippableTheory]
    [InlineData(false, false, 0, 1024)]
    [InlineData(false, false, 1, 1)]
    [InlineData(true, false, 5, 300)]
    [InlineData(true, true, 2, 2000)]
    public void Djpeg_makes_the_same_picture_of_our_file(bool isColour, bool halvesChroma, int restartMcus, int scale)
    {
        CodedScan scan = new JpegEncoder(isColour ? Colour : Grey, halvesChroma, restartMcus)
            .Encode(scale, ScanCodes.Huffman, ScanSyntax.Standard)
            .Scan;
        File.WriteAllBytes(PathOf("ours.jpg"), JpegFileWriter.Write(scan));
        AssertDjpegAgrees("ours.jpg", scan);
    }

    [SkippableTheory]
    [InlineData("-grayscale -sample 2x2")]
    [InlineData("-quality 90")]
    [InlineData("-optimize -sample 2x1 -restart 1")]
    [InlineData("-quality 5 -sample 1x1 -restart 3B")]
    public void We_make_the_same_picture_of_cjpegs_file(string options) =>
        AssertDjpegAgrees("theirs.jpg", JpegFileReader.Read(Cjpeg(options)));

    [SkippableFact]
    public void Our_tables_and_our_picture_are_those_of_cjpeg_at_quality_50()
    {
        CodedScan theirs = JpegFileReader.Read(Cjpeg("-quality 50"));
        CodedScan ours = new JpegEncoder(Colour, true, 0).Encode(Quantiser.UnitScale, ScanCodes.Huffman, ScanSyntax.Standard).Scan;
        Assert.Equal(theirs.Format.Steps, ours.Format.Steps);
        Assert.Equal(Tables(theirs), Tables(ours));
        Assert.InRange(ours.Data.Length, 0.97 * theirs.Data.Length, 1.03 * theirs.Data.Length);
        Assert.Equal(PsnrDb(theirs), PsnrDb(ours), 0.1);

        static byte[][] Tables(CodedScan scan) =>
            [.. scan.Format.Codes.SelectMany(each => new[] { each.Dc, each.Ac }).Select(code => HuffmanTables.Describe(code)!)];
        static double PsnrDb(CodedScan scan) => PictureQuality.PsnrDb(Colour, JpegDecoder.Decode(scan).Picture);
    }

    [SkippableTheory]
    [InlineData("-progressive", "progressive")]
    [InlineData("-rgb", "RGB")]
    public void Other_kinds_of_JPEG_are_refused_by_name(string options, string cause)
    {
        byte[] file = Cjpeg(options);
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => JpegFileReader.Read(file)).Message);
    }

    private byte[] Cjpeg(string options)
    {
        Needs.Run("cjpeg", [.. options.Split(' '), "-outfile", PathOf("theirs.jpg"), Write("in.ppm", Colour)]);
        return File.ReadAllBytes(PathOf("theirs.jpg"));
    }

    // djpeg rounds each component, and its chrominance once more after interpolating.
    private void AssertDjpegAgrees(string name, CodedScan scan)
    {
        Needs.Run("djpeg", "-pnm", "-outfile", PathOf("out.pnm"), PathOf(name));
        Picture ours = JpegDecoder.Decode(scan).Picture;
        Assert.InRange(Pictures.PeakDifference(PictureFile.Read(PathOf("out.pnm")), ours), 0, ours.Channels == 1 ? 1 : 3);
    }
}
