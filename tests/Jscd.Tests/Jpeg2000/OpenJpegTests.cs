using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Tests.Support;
using Xunit.Abstractions;

namespace Jscd.Tests.Jpeg2000;

public class OpenJpegTests(ITestOutputHelper log) : Scratch
{
    public static TheoryData<string> SharedPictures =>
        [
            "classic/barbara512.pgm",
            "classic/boat512.pgm",
            "classic/goldhill512.pgm",
            "classic/kodim23.png",
            "classic/lena256.pgm",
            "classic/lena512.pgm",
            "free/astronaut.png",
            "free/camera.png",
            "free/coffee.png",
        ];

    [SkippableTheory]
    [MemberData(nameof(SharedPictures))]
    public async Task At_the_same_settings_we_keep_the_budget_match_its_quality_and_read_each_other(string name)
    {
        var path = Needs.Shared($"images/{name}");
        var original = PictureFile.Read(path);
        var plain = Write("in.pnm", original);
        foreach (var (bpp, block) in new[] { (1.0, 32), (0.25, 64), (2.0, 8) })
        {
            Assert.Equal(0, (await Jscd("encode", path, PathOf("ours.j2k"), "--bpp", $"{bpp}", "--codeblock", $"{block}")).ExitCode);
            Needs.Run(
                "opj_compress",
                "-i",
                plain,
                "-o",
                PathOf("theirs.j2k"),
                "-I",
                "-M",
                "20",
                "-b",
                $"{block},{block}",
                "-r",
                $"{8 * original.Channels / bpp}"
            );
            var ours = PictureQuality.PsnrDb(original, await DecodedByBoth("ours.j2k", tolerance: 1));
            var theirs = PictureQuality.PsnrDb(original, await DecodedByBoth("theirs.j2k", tolerance: 1));
            log.WriteLine($"{name}, {bpp} bpp, codeblock {block}: {ours:0.000} dB against {theirs:0.000}");
            Assert.InRange(new FileInfo(PathOf("ours.j2k")).Length, 1, bpp * original.Width * original.Height / 8);
            Assert.True(ours >= theirs - 0.1);
        }

        await Jscd("encode", path, PathOf("ours.j2k"), "--lossless");
        Needs.Run("opj_compress", "-i", plain, "-o", PathOf("theirs.j2k"), "-M", "20", "-b", "32,32");
        Assert.Equal(0, Pictures.PeakDifference(original, await DecodedByBoth("ours.j2k", tolerance: 0)));
        Assert.Equal(0, Pictures.PeakDifference(original, await DecodedByBoth("theirs.j2k", tolerance: 0)));
    }

    [SkippableFact]
    public async Task It_reads_our_streams_of_any_size_and_options()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 60; trial++)
        {
            var options = CodecTests.RandomOptions(random) with { Lossless = trial % 2 == 0, BitsPerPixel = 100_000 };
            var picture = CodecTests.RandomPicture(random, options.Lossless ? random.Next(8, 17) : 8);
            File.WriteAllBytes(PathOf("ours.j2k"), Jpeg2000Encoder.Encode(picture, options));
            await DecodedByBoth("ours.j2k", options.Lossless ? 0 : 1);
        }
    }

    [SkippableTheory]
    [InlineData("", 0)]
    [InlineData("-r 40,20,1 -b 64,16", 0)]
    [InlineData("-r 30 -M 4", 0)]
    [InlineData("-I -r 40,10 -M 16", 1)]
    [InlineData("-I -r 60,30,10 -M 20 -p RLCP -SOP -EPH -c [64,64],[32,64] -b 4,4", 1)]
    [InlineData("-I -r 10 -n 1 -mct 0 -M 20", 1)]
    public async Task We_read_its_streams_with_other_options(string options, int tolerance)
    {
        Compress(options);
        await DecodedByBoth("theirs.j2k", tolerance);
    }

    private void Compress(string options)
    {
        var input = Write("in.ppm", Pictures.Crop(Pictures.Sample("coffee.png"), 150, 50, 203, 131));
        Needs.Run("opj_compress", ["-i", input, "-o", PathOf("theirs.j2k"), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
    }

    private async Task<Picture> DecodedByBoth(string name, int tolerance)
    {
        var report = (await Jscd("decode", PathOf(name), PathOf("by-us.pnm"), "--json")).Json;
        Needs.Run("opj_decompress", "-i", PathOf(name), "-o", PathOf("by-them.pnm"));
        var picture = PictureFile.Read(PathOf("by-them.pnm"));
        Assert.InRange(Pictures.PeakDifference(picture, PictureFile.Read(PathOf("by-us.pnm"))), 0, tolerance);
        Assert.Equal((0, false), (report.Number("discarded_passes"), report["truncated"]!.GetValue<bool>()));
        return picture;
    }
}
