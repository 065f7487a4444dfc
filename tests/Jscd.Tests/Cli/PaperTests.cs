using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class PaperTests : Scratch
{
    [SkippableFact]
    public async Task The_long_range_scenario_keeps_38_dB_where_the_code_alone_fails()
    {
        var run = await Run(Needs.Lena, "input.frames=20 report.traced-frames=0", "long-range");
        Assert.Equal((3.0, 0), (run.Number("channel.ebn0_db"), run.Number("frames.dropped")));
        Assert.InRange(run.Number("channel.uses_per_frame"), 0, 262_144 + (84 * 513));
        Assert.InRange(run.Number("joint.psnr_db"), 38, 40);
        Assert.InRange(run.Number("separate.psnr_db"), 0, 25);
    }

    [SkippableFact]
    public async Task Below_the_cliff_of_plain_spreading_the_default_still_beats_the_baseline()
    {
        const string Common = "input.frames=12 input.encode-once=on report.traced-frames=0 channel.ebn0-db=3.9 source.headers=ideal";
        var plain = await Run(Needs.Lena, $"{Common} ldpc.spread-window=off feedback.flips=0 feedback.doubt=off");
        Assert.True(plain.Number("gain.psnr_db") < 0);
        Assert.True((await Run(Needs.Lena, Common)).Number("gain.psnr_db") > 10);
    }

    [Theory]
    [InlineData(
        "pu-2003",
        63,
        "30.19",
        "Table I:|Table II:|Table III:|Table IV:|Table V:|Table VI:|distribution of gains|PSNR by iteration"
    )]
    [InlineData("liu-daut-2007", 135, "20.68", "Table 1:|Table 2:|Table 3:|Table 4:|iterations that a codeword takes|at 0.1 bpp|at 1 bpp")]
    public async Task Reproduce_shows_each_table_and_says_which_picture_it_used(string paper, int points, string figure, string sections)
    {
        Write("lena.png", Pictures.Crop(Pictures.Camera, 100, 100, 256, 256));
        var outcome = await Jscd("reproduce", paper, "--images", PathOf(""), "--frames", "1", "--out", PathOf("a"));
        var report = File.ReadAllText(PathOf("a/report.html"));
        Assert.Equal(points, JsonNode.Parse(File.ReadAllText(PathOf("a/summary.json")))!.AsArray().Count);
        Assert.All(sections.Split('|').Append(figure).Append("Ideal (bound)"), text => Assert.Contains(text, report));
        Assert.Contains(figure, outcome.Out);
        Assert.DoesNotContain("built-in", outcome.Out);
    }

    [Fact]
    public async Task Without_the_classic_pictures_it_says_that_it_used_the_built_in_one()
    {
        var outcome = await Jscd("reproduce", "pu-2003", "--frames", "1", "--set", "source.bpp=0.05", "--out", PathOf("a"));
        Assert.Contains("built-in picture", outcome.Out);
        Assert.Contains("set-up was changed: source.bpp=0.05", outcome.Out);
        (await Jscd("reproduce", "pu-2003", "--images", PathOf("a"))).AssertRefused("has none of lena512.pgm");
        (await Jscd("reproduce", "pu")).AssertRefused("the paper must be pu-2003, liu-daut-2007");
    }
}
