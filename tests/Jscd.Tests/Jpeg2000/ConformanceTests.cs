using Jscd.Tests.Support;
using Xunit.Abstractions;

namespace Jscd.Tests.Jpeg2000;

public class ConformanceTests(ITestOutputHelper log) : ForeignStreams
{
    [SkippableTheory]
    [InlineData("p0_01", 1)]
    [InlineData("p0_02", 1)]
    [InlineData("p0_03", 1)]
    [InlineData("p0_04", 3, new[] { 5, 4, 6 }, new[] { 0.776, 0.626, 1.070 })]
    [InlineData("p0_09", 1)]
    [InlineData("p0_10", 3)]
    [InlineData("p0_11", 1)]
    [InlineData("p0_13", 257)]
    [InlineData("p0_16", 1)]
    [InlineData("p1_01", 1)]
    [InlineData("p1_06", 3, new[] { 2, 2, 2 }, new[] { 0.6, 0.6, 0.6 })]
    public async Task A_codestream_is_within_its_limits(string name, int components, int[]? peaks = null, double[]? meanSquares = null)
    {
        var outcome = await Jscd("decode", Needs.Shared($"conformance/{name}.j2k"), PathOf("x.pgx"));
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        var ours = Pgx.ReadAll(PathOf("x"));
        Assert.Equal(components, ours.Length);
        for (var component = 0; component < Math.Min(components, 4); component++)
        {
            var (peak, meanSquare) = Pgx.Read(Needs.Shared($"conformance/c1{name}_{component}.pgx")).ErrorOf(ours[component]);
            log.WriteLine($"{name}, component {component}: peak error {peak}, mean squared error {meanSquare:0.000}");
            Assert.InRange(peak, 0, peaks?[component] ?? 0);
            Assert.InRange(meanSquare, 0, meanSquares?[component] ?? 0);
        }
    }

    [SkippableTheory]
    [InlineData("file4.jp2")]
    [InlineData("file9.jp2")]
    public Task A_JP2_file_matches_OpenJPEG(string name) => AssertBothAgree(File.ReadAllBytes(Needs.Shared($"conformance/{name}")));
}
