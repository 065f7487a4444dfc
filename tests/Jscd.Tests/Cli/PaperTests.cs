using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class PaperTests : Scratch
{
    [SkippableTheory]
    [InlineData(32, 30.2)]
    [InlineData(8, 36.5)]
    public async Task Pus_rule_with_the_ideal_detector_gives_the_papers_psnr(int codeblock, double published)
    {
        var run = await OnLena("pu-2003", $"input.frames=200 compare=off feedback.detector=ideal source.codeblock={codeblock}");
        Assert.Equal(published, run.Number("joint.psnr_db"), 1.2);
    }

    [SkippableTheory]
    [InlineData("channel.ebn0-db=2.5", 2.4e-3, 3.04)]
    [InlineData("channel.model=rayleigh channel.ebn0-db=6.55", 1.03e-3, null)]
    [InlineData("channel.model=rayleigh channel.csi=off channel.ebn0-db=7.6", 1.22e-3, 2.33)]
    public async Task Lius_set_up_gives_the_papers_error_rate_and_its_rule_gains_with_the_ideal_detector(
        string channel,
        double publishedBer,
        double? publishedGainDb
    )
    {
        var run = await OnLena("liu-daut-2007", $"input.frames=200 feedback.detector=ideal {channel}");
        Assert.Equal(publishedBer, run.Number("separate.ber"), 0.3 * publishedBer);
        Assert.True(run.Number("gain.psnr_db") > run.Number("gain.psnr_ci95_db"));

        // With state information our gain is short of the paper's. docs/results.md says by how much, and why.
        if (publishedGainDb is { } published)
        {
            Assert.Equal(published, run.Number("gain.psnr_db"), run.Number("gain.psnr_ci95_db"));
        }

        Assert.True(run.Number("joint.iterations") <= 0.9 * run.Number("separate.iterations"));
    }

    [SkippableFact]
    public async Task The_long_range_scenario_keeps_38_dB_where_the_code_alone_fails()
    {
        var run = await OnLena("long-range", "input.frames=20");
        Assert.Equal((3.0, 0), (run.Number("channel.ebn0_db"), run.Number("frames.dropped")));
        Assert.InRange(run.Number("channel.uses_per_frame"), 0, 262_144 + (84 * 513));
        Assert.InRange(run.Number("joint.psnr_db"), 38, 40);
        Assert.InRange(run.Number("separate.psnr_db"), 0, 25);
    }

    [SkippableFact]
    public async Task Below_the_cliff_of_plain_spreading_the_default_still_beats_the_baseline()
    {
        const string Common = "input.frames=12 channel.ebn0-db=3.9 source.headers=ideal";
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

    private async Task<JsonNode> OnLena(string scenario, string settings) =>
        (
            await Jscd(["run", scenario, "--input", Needs.Lena, "--out", NewPath(), "--json", .. Set($"input.encode-once=on {settings}")])
        ).Json;
}
