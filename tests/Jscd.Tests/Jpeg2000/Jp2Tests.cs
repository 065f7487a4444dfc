using System.Text;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Tests.Support;
using static Jscd.Tests.Jpeg2000.BigEndian;

namespace Jscd.Tests.Jpeg2000;

public class Jp2Tests : ForeignStreams
{
    internal static byte[] PaletteBoxes =>
        [
            .. Box("pclr", [.. U16(200), 3, 7, 7, 7, .. Enumerable.Range(0, 600).Select(i => (byte)(i * 7))]),
            .. Box("cmap", [0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 1, 2]),
        ];

    /// <summary>A profile with wide primaries and one curve for all channels.</summary>
    internal static byte[] ProfileBox(string space, byte[] curve)
    {
        static byte[] Xyz(params double[] values) => [.. "XYZ \0\0\0\0"u8, .. U32([.. values.Select(value => (int)(value * 65536))])];
        var white = Xyz(0.9642, 1, 0.8249);
        (string Name, byte[] Data)[] tags =
            space == "GRAY"
                ? [("wtpt", white), ("kTRC", curve)]
                :
                [
                    ("wtpt", white),
                    ("rXYZ", Xyz(0.7977, 0.2880, 0)),
                    ("gXYZ", Xyz(0.1352, 0.7119, 0)),
                    ("bXYZ", Xyz(0.0313, 0.0001, 0.8249)),
                    .. "rgb".Select(colour => ($"{colour}TRC", curve)),
                ];
        int Offset(int tag) => 132 + (12 * tags.Length) + tags.Take(tag).Sum(each => each.Data.Length);
        byte[] header =
        [
            .. U32(Offset(tags.Length), 0, 0x02200000),
            .. Encoding.ASCII.GetBytes($"scnr{space}XYZ "),
            .. new byte[12],
            .. "acsp"u8,
        ];
        var table = tags.SelectMany((tag, i) => Encoding.ASCII.GetBytes(tag.Name).Concat(U32(Offset(i), tag.Data.Length)));
        return Box(
            "colr",
            [
                2,
                0,
                0,
                .. header,
                .. new byte[28],
                .. white[8..],
                .. new byte[48],
                .. U32(tags.Length),
                .. table,
                .. tags.SelectMany(tag => tag.Data),
            ]
        );
    }

    [SkippableFact]
    public Task A_palette_decodes_alike() => AssertBothAgree(Jp2(Compress("-F 40,30,1,8,u -n 2"), ColourBox(16), PaletteBoxes));

    [SkippableTheory]
    [InlineData("1x1")]
    [InlineData("2x1")]
    [InlineData("2x2")]
    public Task Sycc_decodes_alike(string chroma) =>
        AssertBothAgree(Jp2(Compress($"-F 40,30,3,8,u@1x1:{chroma}:{chroma} -mct 0 -n 2"), ColourBox(18)));

    [SkippableTheory]
    [InlineData(16)]
    [InlineData(18)]
    public Task Channels_in_reverse_order_decode_alike(int space) =>
        AssertBothAgree(Jp2(Compress("-mct 0"), ColourBox(space), Box("cdef", U16(3, 0, 0, 3, 1, 0, 2, 2, 0, 1))));

    [SkippableFact]
    public async Task A_profile_of_curves_and_a_matrix_decodes_nearly_alike()
    {
        byte[] gamma = [.. "curv"u8, .. U32(0, 1), .. U16(461, 0)],
            table = [.. "curv"u8, .. U32(0, 64), .. U16([.. Enumerable.Range(0, 64).Select(i => i * i * 16)])],
            formula = [.. "para"u8, .. U32(0, 3 << 16, 157286, 62119, 3417, 5072, 2651)];
        foreach (var curve in new[] { gamma, table, formula })
        {
            await AssertBothAgree(Jp2(Compress(""), ProfileBox("RGB ", curve)), tolerance: 2);
        }
    }

    [Fact]
    public void A_grey_profile_is_applied()
    {
        var linear = ProfileBox("GRAY", [.. "curv"u8, .. U32(0, 0)]);
        Assert.Equal([0, 128, 255], Jpeg2000Decoder.Decode(Jp2(Lossless(1, 0, 55, 255), linear)).Picture.GetPlane(0).ToArray());
    }

    [Theory]
    [InlineData(1, new ushort[] { 100, 177, 255 })]
    [InlineData(2, new ushort[] { 100, 227, 255 })]
    public async Task Transparency_is_laid_over_white(int kind, ushort[] expected)
    {
        var stream = Lossless(3, 255, 100, 9, 128, 100, 9, 0, 100, 9);
        var outcome = await Jscd("decode", Write(Jp2(stream, ColourBox(17), Box("cdef", U16(2, 0, kind, 0, 1, 0, 1)))), PathOf("a.png"));
        Assert.Equal(expected, PictureFile.Read(PathOf("a.png")).GetPlane(0).ToArray());
        Assert.Contains("over white; 1 of its 3 components", Assert.Single(outcome.Error.Trim().Split('\n')));
    }

    [Fact]
    public async Task Signed_samples_and_mixed_depths_make_a_picture_with_one_warning()
    {
        var stream = new StreamParts(Lossless(3, 0, 128, 130));
        (stream[MarkerSegment.Cod][4], stream[MarkerSegment.Siz][36], stream[MarkerSegment.Siz][39]) = (0, 0x80 | 7, 3);
        var outcome = await Jscd("decode", Write(stream.Join()), PathOf("a.ppm"));

        // With the colour transform off, the components are -32, 2 and -128 about their middles.
        Assert.Equal([96, 10 * 17, 0], File.ReadAllBytes(PathOf("a.ppm"))[^3..]);
        Assert.Contains("half their range; samples were scaled to 8 bits", Assert.Single(outcome.Error.Trim().Split('\n')));
    }

    [Fact]
    public async Task Boxes_may_have_long_lengths_or_none_and_need_not_be_known()
    {
        var stream = Lossless(1, 1, 2, 3);
        var start = Jp2(stream, ColourBox(17))[..^(stream.Length + 8)];
        byte[] file = [.. start, .. U32(1), .. "xml "u8, .. U32(0, 20), 0xFF, 0x4F, 0xFF, 0x51, .. U32(0), .. "jp2c"u8, .. stream];
        Assert.Equal("", (await Jscd("decode", Write(file), PathOf("a.pgm"))).Error);
        Assert.Equal([1, 2, 3], File.ReadAllBytes(PathOf("a.pgm"))[^3..]);
    }

    [Fact]
    public async Task A_colour_space_with_no_conversion_is_refused_by_name_but_its_components_can_be_had()
    {
        var path = Write(Jp2(Lossless(3, 1, 2, 3), ColourBox(19)));
        (await Jscd("decode", path, PathOf("a.png"))).AssertRefused("CIEJab");
        await Jscd("decode", path, PathOf("a.pgx"));
        Assert.Equal([1, 2, 3], Pgx.ReadAll(PathOf("a")).SelectMany(component => component.Samples));
    }

    // CIELab's usual zeros are 128 for a and 96 for b. L = 50.2 is sRGB's 119, and (54.3, 80.7, 69.8) is its red.
    [Theory]
    [InlineData(11, "CMY", new ushort[] { 255, 0, 55 }, new[] { 0, 255, 200 })]
    [InlineData(14, "CIELab", new ushort[] { 128, 128, 96 }, new[] { 119, 119, 119 })]
    [InlineData(14, "CIELab", new ushort[] { 138, 249, 185 }, new[] { 254, 0, 0 })]
    [InlineData(24, "e-sYCC", new ushort[] { 100, 128, 178 }, new[] { 170, 64, 100 })]
    public async Task A_colour_space_of_Part_2_is_converted_with_a_warning(int space, string name, ushort[] stored, int[] rgb)
    {
        var outcome = await Jscd("decode", Write(Jp2(Lossless(3, stored), ColourBox(space))), PathOf("a.ppm"));
        Assert.Equal(rgb, File.ReadAllBytes(PathOf("a.ppm"))[^3..].Select(sample => (int)sample));
        Assert.Contains($"{name} was converted to RGB", Assert.Single(outcome.Error.Trim().Split('\n')));
    }

    [SkippableFact]
    public async Task Cmyk_decodes_nearly_alike()
    {
        var path = Write(Jp2(Compress("-F 40,30,4,8,u -mct 0 -n 2"), ColourBox(12)));
        Assert.Contains("CMYK was converted to RGB", (await Jscd("decode", path, PathOf("ours.ppm"))).Error);
        Needs.Run("opj_decompress", "-i", path, "-o", PathOf("theirs.ppm"));
        Assert.InRange(Pictures.PeakDifference(PictureFile.Read(PathOf("theirs.ppm")), PictureFile.Read(PathOf("ours.ppm"))), 0, 1);
    }

    [Fact]
    public async Task A_profile_whose_curves_are_level_is_ignored()
    {
        var level = ProfileBox("RGB ", [.. "curv"u8, .. U32(0, 2), .. U16(0, 0)]);
        var outcome = await Jscd("decode", Write(Jp2(Lossless(3, 10, 20, 30), level)), PathOf("a.ppm"));
        Assert.Equal([10, 20, 30], File.ReadAllBytes(PathOf("a.ppm"))[^3..]);
        Assert.Contains("ICC profile makes no sense", outcome.Error);
    }

    [SkippableFact]
    public async Task A_profile_whose_matrix_is_singular_is_ignored()
    {
        var path = Needs.Shared("faults/relax.jp2");
        var outcome = await Jscd("decode", path, PathOf("ours.ppm"));
        Assert.Contains("ICC profile makes no sense", Assert.Single(outcome.Error.Trim().Split('\n')));
        Needs.Run("opj_decompress", "-quiet", "-i", path, "-o", PathOf("theirs.ppm"));
        Assert.InRange(Pictures.PeakDifference(PictureFile.Read(PathOf("theirs.ppm")), PictureFile.Read(PathOf("ours.ppm"))), 0, 1);
    }

    [SkippableFact]
    public async Task A_palettes_mapping_is_found_outside_the_header_box()
    {
        var outcome = await Jscd("decode", Needs.Shared("faults/cmap-outside.jp2"), PathOf("a.png"));
        var picture = PictureFile.Read(PathOf("a.png"));
        Assert.Equal([255, 0, 40], Enumerable.Range(0, 3).Select(channel => (int)picture.GetPlane(channel)[0]));
        Assert.Contains("outside its JP2 header", outcome.Error);
    }

    private static byte[] Lossless(int channels, params ushort[] row) =>
        Jpeg2000Encoder.Encode(Picture.FromInterleaved(row.Length / channels, 1, channels, 8, row), new() { Lossless = true });
}
