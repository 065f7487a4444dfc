using Jscd.Core;
using Jscd.Schemes.Chase;
using Jscd.Schemes.Convolutional;

namespace Jscd.Tests.Schemes;

public class PatternSearchTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(10)]
    public void The_pruned_search_equals_trying_every_pattern(int testBits)
    {
        var random = new Random(testBits);
        var search = new PatternSearch(new ChaseRule(testBits, 1, 2.5f));
        for (int round = 0; round < 300; round++)
        {
            float[] llrs = [.. Enumerable.Range(0, 8).Select(_ => (4 * random.NextSingle()) - 2)];
            var check = new TableCheck([.. Enumerable.Range(0, 256).Select(_ => random.Next(5) == 0 ? random.NextSingle() : (float?)null)]);
            int hard = Enumerable.Range(0, 8).Sum(bit => llrs[bit] < 0 ? 128 >> bit : 0);
            int free = Enumerable.Range(0, 8).OrderBy(bit => Math.Abs(llrs[bit])).Take(testBits).Sum(bit => 128 >> bit);
            int[] valid = [.. Enumerable.Range(0, 256).Where(word => ((word ^ hard) & ~free) == 0 && check.Costs[word] is not null)];
            int best = valid
                .DefaultIfEmpty(hard)
                .MinBy(word => check.Costs[word] + llrs.Select((llr, bit) => BitOf(word, bit) * llr).Sum());

            foreach (var extrinsic in new[] { [], new float[8] })
            {
                byte[] bits = [(byte)hard];
                Assert.Equal(valid.Length > 0, search.Run(llrs, bits, check, extrinsic));
                Assert.Equal(best, bits[0]);
                Assert.True(valid.Length == 0 || check.Latest == best);
                Assert.All(extrinsic, (value, bit) =>
                    Assert.Equal(valid.DistinctBy(word => BitOf(word, bit)).Count() == 1 ? 2.5f - (5 * BitOf(best, bit)) : 0, value));
            }
        }
    }

    [Fact]
    [Trait("Kind", "Kernel")]
    public void Soft_values_keep_their_sign_and_are_within_a_step()
    {
        float[] llrs = [0, -0f, 1e-20f, -1e-20f, 1e30f, -1e30f, 0.375f, -0.625f, .. Enumerable.Range(-100, 200).Select(i => i * 0.37f)];
        var levels = SoftSegment.Of(0, llrs).Levels;
        var (restored, packed) = (new float[llrs.Length], new byte[llrs.Length / 8]);
        SoftValues.Restore(levels, restored);
        SoftValues.Decide(levels, packed);

        Assert.Equal(llrs.Select(SoftValues.Quantise), levels);
        Assert.Equal(llrs.Select(Math.Sign), restored.Select(Math.Sign));
        Assert.All(llrs, (llr, i) => Assert.Equal(Math.Clamp(llr, -SoftValues.MaxLlr, SoftValues.MaxLlr), restored[i], SoftValues.Step));
        Assert.All(llrs, (llr, i) => Assert.Equal(llr < 0 ? 1 : 0, Bits.At(packed, i)));
    }

    private static int BitOf(int word, int bit) => (word >> (7 - bit)) & 1;

    private sealed record TableCheck(float?[] Costs) : ICandidateCheck
    {
        public int Latest { get; private set; }

        public float? SourceCost(ReadOnlySpan<byte> candidate) => Costs[Latest = candidate[0]];
    }
}
