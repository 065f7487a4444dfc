using System.IO.Hashing;
using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Trellis;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg;

[Trait("Kind", "Kernel")]
public sealed class AppDecoderTests
{
    private static readonly BitTrellis DcTrellis = BitTrellis.Of(ReversibleCodes.PrintedDc, ReversibleCodes.PrintedDcProbabilities);

    [Fact]
    public void Transition_probabilities_are_those_of_the_papers_equations_1_to_4()
    {
        var trellis = BitTrellis.Of(PrefixCode.OfWords("00 01 10 110 111"), [0.1, 0.3, 0.3, 0.06, 0.24]);
        Transition toI1 = trellis.Zeros.Single(step => step.From == 0),
            toI2 = trellis.Ones.Single(step => step.From == 0);
        Assert.Equal((4, 0.4f, 0.6f), (trellis.States, toI1.Probability, toI2.Probability));
        Assert.Contains(new Transition(toI2.To, 0, 0.5f), trellis.Zeros);
        Assert.Contains(new Transition(toI1.To, 0, 0.25f), trellis.Zeros);
        Assert.Contains(new Transition(toI1.To, 0, 0.75f), trellis.Ones);
    }

    [Theory]
    [InlineData("huffman")]
    [InlineData("printed")]
    [InlineData("distance-2")]
    public void Extrinsic_values_are_brute_force_posteriors_less_the_input(string name)
    {
        PrefixCode code = ScanCodes.LoadDc(name).Luminance;
        IReadOnlyList<double> chances = ReversibleCodes.PrintedDcProbabilities;
        AssertEqualsBruteForce(
            BitTrellis.Of(code, chances),
            [
                .. CodeStrings
                    .Of(code, 15)
                    .Select(each => (each.Bits, each.Symbols.Aggregate(1.0, (product, symbol) => product * chances[symbol]))),
            ]
        );
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void The_trellis_of_a_scan_gives_the_posteriors_of_all_strings_of_whole_blocks(int channels, bool halvesChroma)
    {
        BlockCodes luminance = new(PrefixCode.OfWords("0 10 11"), PrefixCode.OfWords("00 11 101"));
        BlockCodes[] codes = new ScanCodes(luminance, new(PrefixCode.OfWords("11 0 10"), PrefixCode.OfWords("1 01 000"))).ByComponent(
            channels
        );
        var counts = new SymbolCounts();
        int[][] tables = [counts.Dc(0), counts.Ac(0), counts.Dc(1), counts.Ac(1)];
        foreach ((int number, int[] table) in tables.Index())
        {
            (table[0], table[1], table[2]) = (5, 1 + number, 2);
        }

        var layout = ScanLayout.Of(new PictureFormat(8, 8, channels, 8), halvesChroma, 0);
        AssertEqualsBruteForce(ScanTrellis.Of(layout, codes, counts), [.. Continue("", 1, 0, isDc: true)]);

        IEnumerable<(string, double)> Continue(string bits, double chance, int component, bool isDc)
        {
            if (bits.Length >= 15)
            {
                return bits.Length == 15 && isDc && component == 0 ? [(bits, chance)] : [];
            }

            (PrefixCode code, int[] table) = isDc
                ? (codes[component].Dc, counts.Dc(component))
                : (codes[component].Ac, counts.Ac(component));
            double stay = halvesChroma && component == 0 ? 0.75 : 0;
            return code.Symbols.SelectMany(symbol =>
            {
                (string longer, double both) = (bits + code[symbol], chance * table[symbol] / table.Sum());
                return isDc || symbol != 0
                    ? Continue(longer, both, component, false)
                    : Continue(longer, both * (1 - stay), (component + 1) % channels, true)
                        .Concat(stay > 0 ? Continue(longer, both * stay, 0, true) : []);
            });
        }
    }

    [Fact]
    public void Long_strings_of_unlike_lengths_match_the_reference_and_do_not_depend_on_their_neighbours()
    {
        BitRange[] ranges = [.. Enumerable.Range(0, 19).Select(i => new BitRange(400 * i, i == 18 ? 3000 : 20 + (i * 7 % 19 * 19)))];
        float[] llrs = RandomLlrs(ranges[^1].End),
            together = new float[llrs.Length],
            alone = new float[llrs.Length];
        var decoder = new AppDecoder(DcTrellis);
        decoder.Decode(llrs, ranges, together);
        foreach (BitRange range in ranges)
        {
            decoder.Decode(llrs, [range], alone);
            AssertClose(ReferenceAppDecoder.Extrinsic(DcTrellis, llrs[range.Start..range.End]), together[range.Start..range.End]);
        }

        Assert.Equal(alone, together);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e30f)]
    [InlineData(float.PositiveInfinity)]
    public void Extrinsic_values_are_finite_even_where_no_string_fits(float magnitude)
    {
        float[] llrs = [.. RandomLlrs(2000).Select(llr => MathF.CopySign(magnitude, llr))],
            extrinsic = new float[llrs.Length];
        new AppDecoder(DcTrellis).Decode(llrs, [new(0, 1), new(1, 0), new(1, 1999)], extrinsic);
        Assert.All(extrinsic, value => Assert.InRange(value, -AppDecoder.MaxLlr, AppDecoder.MaxLlr));
    }

    [Fact]
    public void Every_processor_gives_the_same_bits()
    {
        float[] extrinsic = new float[1000];
        new AppDecoder(DcTrellis).Decode(RandomLlrs(1000), Enumerable.Range(0, 10).Select(i => new BitRange(100 * i, 100 - i)), extrinsic);
        Assert.Equal(1474148647u, Crc32.HashToUInt32(MemoryMarshal.AsBytes(extrinsic.AsSpan())));
    }

    private static float[] RandomLlrs(int count)
    {
        var random = new SplitMix(7);
        return [.. Enumerable.Range(0, count).Select(_ => (random.Below(801) - 400) / 100f)];
    }

    private static void AssertEqualsBruteForce(BitTrellis trellis, (string Bits, double Chance)[] strings)
    {
        float[] llrs = RandomLlrs(strings[0].Bits.Length),
            extrinsic = new float[llrs.Length];
        double[] expected = [.. llrs.Select((llr, k) => Math.Log(Weight(k, '0') / Weight(k, '1')) - llr)];
        new AppDecoder(trellis).Decode(llrs, [new BitRange(0, llrs.Length)], extrinsic);
        AssertClose(expected, extrinsic);
        AssertClose(ReferenceAppDecoder.Extrinsic(trellis, llrs), extrinsic);

        double Weight(int position, char bit) =>
            strings
                .Where(each => each.Bits[position] == bit)
                .Sum(each => each.Chance * Math.Exp(-llrs.Where((_, k) => each.Bits[k] == '1').Sum()));
    }

    private static void AssertClose(double[] expected, float[] actual) =>
        Assert.All(expected.Zip(actual), pair =>
            Assert.Equal(Math.Clamp(pair.First, -AppDecoder.MaxLlr, AppDecoder.MaxLlr), pair.Second, 1e-3)
        );
}
