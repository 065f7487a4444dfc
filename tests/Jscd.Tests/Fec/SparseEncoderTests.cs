using Jscd.Core;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Encoders;
using Jscd.Tests.Support;

namespace Jscd.Tests.Fec;

[Trait("Kind", "Kernel")]
public class SparseEncoderTests
{
    [Fact]
    public void Any_matrix_gets_the_information_bits_and_words_of_plain_elimination()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 400; trial++)
        {
            // These have empty, equal and dependent rows and columns, and some have more rows than columns.
            (int bits, int checks, int weight) = (random.Next(1, 90), random.Next(1, 70), random.Next(1, 8));
            int[] Check() => [.. Enumerable.Range(0, bits).Where(_ => random.Next(bits) < weight)];
            AssertSameAsDense(new ParityCheckMatrix(bits, [.. Enumerable.Range(0, checks).Select(_ => Check())]));
        }
    }

    [Theory]
    [InlineData(2000, 1000, 3)]
    [InlineData(3000, 1500, 8)]
    public void So_does_a_random_code_with_a_wide_gap(int bits, int checks, int weight) =>
        AssertSameAsDense(RegularCode.Build(bits, checks, weight, seed: 1));

    [Theory]
    [InlineData("wifi-1944-972")]
    [InlineData("ccsds-1280-1024")]
    [InlineData("nr-1000-500")]
    public void So_does_a_quasi_cyclic_code_with_its_parity_last_or_first(string name)
    {
        var matrix = CodeCatalog.Get(name).Matrix;
        AssertSameAsDense(matrix);
        AssertSameAsDense(matrix.WithColumns([.. Enumerable.Range(0, matrix.Bits).Reverse()]));
    }

    [Theory]
    [InlineData("dvbs2-16200-7200", 0)]
    [InlineData("nr-25344-8448", 384)]
    [InlineData("wifi-1944-972", 81)]
    [InlineData("ccsds-8192-4096", 768)]
    public void The_structure_of_a_standard_code_leaves_a_narrow_gap(string name, int widest)
    {
        var code = CodeCatalog.Get(name);
        Assert.InRange(new Triangulation(code.Matrix, code.InformationBits).GapBits.Count, 0, widest);
    }

    [SkippableFact]
    public void A_users_long_staircase_needs_no_elimination()
    {
        var code = CodeCatalog.Get(Needs.Shared("faults/long.qc"));
        Assert.Equal((64800, 32400), (code.SentBits, code.InformationBits));
        Assert.Empty(new Triangulation(code.Matrix, code.InformationBits).GapBits);
        Assert.True(code.Matrix.IsSatisfiedBy(LdpcCodeTests.RandomCodeword(code, new Random(1))));
    }

    [Fact]
    public async Task A_set_up_says_how_far_it_is_and_stops_when_asked()
    {
        var matrix = RegularCode.Build(2000, 1000, 5, seed: 1);
        using var stop = new CancellationTokenSource();
        List<string> lines = [];
        void Hear(string line)
        {
            lines.Add(line);
            if (line.Contains("eliminating, 5"))
            {
                stop.Cancel();
            }
        }

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            Task.Run(() =>
            {
                LongSetup.Watch(new SetupWatcher(Hear, TimeSpan.Zero, stop.Token));
                return SystematicForm.Sparse(matrix);
            })
        );
        Assert.Equal("setting up the encoder: eliminating, 5%", lines[^1]);
    }

    private static void AssertSameAsDense(ParityCheckMatrix matrix)
    {
        var (dense, sparse) = (SystematicForm.Dense(matrix), SystematicForm.Sparse(matrix));
        Assert.Equal(dense.InformationBits, sparse.InformationBits);
        Assert.Equal(dense.Columns, sparse.Columns);
        Assert.Equal(dense.Matrix.EdgeBits, sparse.Matrix.EdgeBits);
        var word = LdpcCodeTests.RandomCodeword(new LdpcCode(sparse), new Random(2));
        Assert.Equal(LdpcCodeTests.RandomCodeword(new LdpcCode(dense), new Random(2)), word);
        Assert.True(sparse.Matrix.IsSatisfiedBy(word));
    }
}
