using System.Text.RegularExpressions;
using Jscd.Imaging;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

/// <summary>Unusual pictures, through the command.</summary>
public class UsersPictureTests : Scratch
{
    public static IEnumerable<object[]> TightBudgets =>
        from settings in (string[])
            [
                "scheme=ldpc",
                "scheme=ulp ulp.packets=20",
                "scheme=chase",
                "scheme=vlc",
                "scheme=vlc vlc.dc-code=huffman vlc.ac-code=huffman feedback.rule=none",
            ]
        from trial in ((int Width, int Height, string Key)[])
            [(1, 1, "source.bpp"), (1658, 7, "source.bpp"), (3, 301, "channel.uses-per-pixel")]
        select new object[] { settings, trial.Width, trial.Height, trial.Key };

    [Theory]
    [MemberData(nameof(TightBudgets))]
    public async Task The_least_rate_that_a_refusal_names_carries_an_odd_picture(string settings, int width, int height, string key)
    {
        string picture = Write("a.png", Pictures.Noise(width, height, 3, 8, seed: 1));
        Outcome refusal = await Jscd(["run", "--input", picture, "--out", NewPath(), .. Set($"{settings} {key}=0.001")]);
        refusal.AssertRefused("the least");
        string least = Regex.Match(refusal.Error, "is ([0-9.]+)").Groups[1].Value;
        Assert.Equal(1, (await Run(picture, $"{settings} {key}={least}")).Number("frames.delivered"));
    }

    [Fact]
    public async Task Sixteen_bits_are_kept_by_encode_decode_and_run()
    {
        Picture deep = Pictures.Noise(20, 9, 3, 16, seed: 1);
        Assert.Equal("", (await Jscd("encode", Write("a.png", deep), PathOf("a.j2k"), "--lossless")).Error);
        Assert.Equal("", (await Jscd("decode", PathOf("a.j2k"), PathOf("b.png"))).Error);
        Assert.Equal(0, Pictures.PeakDifference(deep, PictureFile.Read(PathOf("b.png"))));
        Assert.Equal(
            "",
            (await Jscd(["run", "--input", PathOf("a.png"), "--out", PathOf("run"), .. Set("source.bpp=400 channel.ebn0-db=9")])).Error
        );
        Assert.InRange(Pictures.PeakDifference(deep, PictureFile.Read(PathOf("run/joint.png"))), 0, 8);
    }

    [Fact]
    public async Task A_sweep_over_a_folder_tells_of_each_conversion_once()
    {
        Directory.CreateDirectory(PathOf("clip"));
        Array.ForEach(["clip/1.pgm", "clip/2.pgm"], name => Write(name, "P2 2 1 1000 5 900"));
        Outcome sweep = await Jscd([
            "sweep",
            "--input",
            PathOf("clip"),
            "--out",
            NewPath(),
            "--vary",
            "seed=1,2,3",
            .. Set("scheme=vlc source.bpp=2000"),
        ]);
        Assert.Equal((0, 1, 1), (sweep.ExitCode, Regex.Count(sweep.Error, "were scaled"), Regex.Count(sweep.Error, "keeps 8 of")));
    }
}
