using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

[Collection(nameof(ZaibiFigureTests))]
public class ZaibiFigureTests : SpareTime
{
    [Fact]
    public async Task The_paper_is_reproduced()
    {
        var settings = Set($"input.path={SmallPicture()} chase.iterations=3");
        var outcome = await JscdInSpareTime(["reproduce", "zaibi-2012", "--frames", "1", "--out", NewPath(), .. settings]);
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Contains("Figure 8", outcome.Out);
    }
}
