using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

[Collection(nameof(PuFigureTests))]
public class PuFigureTests : SpareTime
{
    [SkippableTheory]
    [InlineData(32, 30.2)]
    [InlineData(8, 36.5)]
    public async Task Pus_rule_with_the_ideal_detector_gives_the_papers_psnr(int codeblock, double published)
    {
        var run = await OnLena($"input.frames=200 compare=off feedback.detector=ideal source.codeblock={codeblock}", "pu-2003");
        Assert.Equal(published, run.Number("joint.psnr_db"), 1.2);
    }

    [SkippableFact]
    public async Task On_Lena_the_baseline_matches_Pu_et_al_and_feedback_restores_the_picture()
    {
        var ideal = await OnLena("input.frames=100 source.headers=ideal");
        Assert.Equal(2.3e-3, ideal.Number("separate.ber"), 0.25 * 2.3e-3);
        Assert.Equal(28.5, ideal.Number("separate.psnr_db"), 1.0);
        Assert.InRange(ideal.Number("joint.psnr_db"), 39.0, ideal.Number("clean_psnr_db") + 1e-9);

        var guarded = await OnLena("input.frames=100 compare=off");
        Assert.InRange(guarded.Number("joint.psnr_db"), 38.5, ideal.Number("clean_psnr_db"));
        Assert.Equal(100, guarded.Number("frames.delivered"));
    }
}
