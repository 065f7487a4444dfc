using System.IO.Hashing;
using System.Runtime.InteropServices;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Fec.Simd;

namespace Jscd.Tests.Fec;

[Trait("Kind", "Kernel")]
public class TrellisDecoderTests
{
    private const int ShortBits = 9;

    public static TheoryData<string> Codes => ["7,5", "13,15", "13,6", "23,35", "35,23", "171,133"];

    [Theory]
    [MemberData(nameof(Codes))]
    public void BCJR_gives_the_posteriors_of_brute_force(string polynomials)
    {
        var code = ConvolutionalCode.Parse(polynomials);
        float[] llrs = Uniform(code.SymbolsFor(ShortBits), 4, seed: 1), priors = Uniform(ShortBits, 3, seed: 2);
        var weights = LogWeights(code, llrs, priors);
        foreach (var kind in Enum.GetValues<BcjrKind>())
        {
            double Total(int bit, int value)
            {
                var words = weights.Where((_, word) => ((word >> bit) & 1) == value);
                return kind == BcjrKind.Exact ? Math.Log(words.Sum(Math.Exp)) : words.Max();
            }

            foreach (var decoder in new[] { BcjrDecoder.Create(code, kind), new ReferenceBcjr(code, kind) })
            {
                var extrinsic = Decode(decoder, llrs, priors);
                Assert.All(extrinsic, (value, bit) => Assert.Equal(Total(bit, 0) - Total(bit, 1), value + priors[bit], 1e-4));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void Viterbi_finds_the_codeword_of_brute_force(string polynomials)
    {
        var code = ConvolutionalCode.Parse(polynomials);
        var decoder = new ViterbiDecoder(code);
        for (ulong seed = 0; seed < 20; seed++)
        {
            var llrs = Uniform(code.SymbolsFor(ShortBits), 4, seed);
            var bits = new byte[ShortBits];
            decoder.Decode(llrs, bits);
            Assert.Equal(BitsOf(LogWeights(code, llrs, new float[ShortBits]).Index().MaxBy(word => word.Item).Index), bits);
        }
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void A_long_block_matches_the_reference_whatever_the_window(string polynomials)
    {
        var code = ConvolutionalCode.Parse(polynomials);
        float[] llrs = Uniform(code.SymbolsFor(700), 15, seed: 3), priors = Uniform(700, 15, seed: 4);
        Array.Clear(llrs, 300, 200);
        foreach (var kind in Enum.GetValues<BcjrKind>())
        {
            var whole = Decode(BcjrDecoder.Create(code, kind), llrs, priors);
            var expected = Decode(new ReferenceBcjr(code, kind), llrs, priors);
            Assert.All(whole, (value, bit) => Assert.Equal(expected[bit], value, 1e-3));
            Assert.All([1, 37, 351], window => Assert.Equal(whole, Decode(BcjrDecoder.Create(code, kind, window), llrs, priors)));
        }
    }

    // The same checksum must come out with narrower vectors and with none.
    [Fact]
    public void Every_processor_gives_the_same_bits()
    {
        var code = ConvolutionalCode.Parse("23,35");
        float[] llrs = Uniform(code.SymbolsFor(501), 8, seed: 5), priors = Uniform(501, 4, seed: 6);
        float[] values = [.. Enum.GetValues<BcjrKind>().SelectMany(kind => Decode(BcjrDecoder.Create(code, kind), llrs, priors))];

        Assert.Equal(2523421981u, Crc32.HashToUInt32(MemoryMarshal.AsBytes(values.AsSpan())));
    }

    [Theory]
    [InlineData(-100, 0)]
    [InlineData(-100, 1e30)]
    [InlineData(12, 40)]
    [InlineData(200, 0)]
    [InlineData(200, 1e30)]
    public void Extreme_channels_and_priors_give_finite_values(double ebN0Db, float priorSize)
    {
        foreach (var code in new[] { ConvolutionalCode.Parse("13,15"), ConvolutionalCode.Parse("171,133") })
        {
            byte[] sent = [.. Uniform(400, 1, seed: 7).Select(value => (byte)(value < 0 ? 1 : 0))], decided = new byte[400];
            var (symbols, llrs) = (new byte[code.SymbolsFor(400)], new float[code.SymbolsFor(400)]);
            code.Encode(sent, symbols);
            new AwgnChannel(SignalToNoise.FromEbN0(ebN0Db, 0.5), 1).Transmit(0, symbols, llrs);
            new ViterbiDecoder(code).Decode(llrs, decided);
            Assert.Equal(ebN0Db > 0, sent.SequenceEqual(decided));

            Array.Clear(llrs, 600, 100);
            foreach (var kind in Enum.GetValues<BcjrKind>())
            {
                var extrinsic = Decode(BcjrDecoder.Create(code, kind), llrs, Uniform(400, priorSize, seed: 8));
                Assert.All(extrinsic, value => Assert.True(float.IsFinite(value)));
                if (ebN0Db > 0 && priorSize == 0)
                {
                    Assert.Equal(sent[..300], extrinsic[..300].Select(value => (byte)(value < 0 ? 1 : 0)));
                }
            }
        }
    }

    [Fact]
    public void A_warm_decoder_does_not_allocate()
    {
        var code = ConvolutionalCode.Parse("13,15");
        var (bcjr, viterbi) = (BcjrDecoder.Create(code, BcjrKind.Exact, 100), new ViterbiDecoder(code));
        var (llrs, extrinsic, bits) = (Uniform(code.SymbolsFor(500), 4, seed: 9), new float[500], new byte[500]);
        long Allocated(int length)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            bcjr.Decode(llrs.AsSpan(0, code.SymbolsFor(length)), [], extrinsic.AsSpan(0, length));
            viterbi.Decode(llrs.AsSpan(0, code.SymbolsFor(length)), bits.AsSpan(0, length));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.NotEqual(0, Allocated(500));
        Assert.Equal(0, Allocated(333) + Allocated(0) + Allocated(500));
    }

    [Theory]
    [InlineData("15/13", 3)]
    [InlineData("17/15", 3)]
    [InlineData("6/11", 12)]
    [InlineData("15/13", 100)]
    public void Eight_states_in_one_vector_give_the_same_bits_as_four_at_a_time(string polynomials, float size)
    {
        var code = ConvolutionalCode.Parse(polynomials);
        var (llrs, priors) = (Uniform(code.SymbolsFor(500), size, seed: 9), Uniform(500, size, seed: 10));
        var expected = Decode(BcjrDecoder.Create(code, BcjrKind.Exact, width: VectorWidth.Bits256), llrs, priors);
        Assert.All([1, 37, 1000], window =>
            Assert.Equal(expected, Decode(BcjrDecoder.Create(code, BcjrKind.Exact, window, VectorWidth.Bits512), llrs, priors))
        );
    }

    private static float[] Decode(BcjrDecoder decoder, float[] llrs, float[] priors)
    {
        var extrinsic = new float[priors.Length];
        decoder.Decode(llrs, priors, extrinsic);
        return extrinsic;
    }

    private static float[] Uniform(int count, float size, ulong seed)
    {
        var random = new SplitMix(seed);
        return [.. Enumerable.Range(0, count).Select(_ => size * ((random.Below(1 << 20) / (float)(1 << 19)) - 1))];
    }

    private static byte[] BitsOf(int word) => [.. Enumerable.Range(0, ShortBits).Select(bit => (byte)((word >> bit) & 1))];

    private static double[] LogWeights(ConvolutionalCode code, float[] llrs, float[] priors) =>
        [
            .. Enumerable.Range(0, 1 << ShortBits).Select(word =>
            {
                var symbols = new byte[llrs.Length];
                code.Encode(BitsOf(word), symbols);
                return -symbols.Concat(BitsOf(word)).Zip(llrs.Concat(priors), (bit, llr) => (double)bit * llr).Sum();
            }),
        ];
}
