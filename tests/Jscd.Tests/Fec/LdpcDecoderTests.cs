using Jscd.Channels;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Simd;

namespace Jscd.Tests.Fec;

[Trait("Kind", "Kernel")]
public class LdpcDecoderTests
{
    private static readonly LdpcCode Code = CodeCatalog.Get("unital-3648");

    [Fact]
    public void The_reference_gives_the_brute_force_posteriors_on_a_graph_without_cycles()
    {
        var matrix = new ParityCheckMatrix(
            8,
            [
                [0, 1, 2],
                [2, 3, 4],
                [4, 5, 6, 7],
            ]
        );
        float[] llrs = [0.3f, -1.2f, 0.8f, 2.1f, -0.4f, 1.5f, -0.9f, 0.1f];
        var decoder = new ReferenceDecoder(matrix, llrs);
        Enumerable.Range(0, 4).ToList().ForEach(_ => decoder.Iterate());

        var codewords = Enumerable
            .Range(0, 256)
            .Select(word => Enumerable.Range(0, 8).Select(bit => (byte)((word >> bit) & 1)).ToArray())
            .Where(word => matrix.IsSatisfiedBy(word))
            .ToArray();
        double Likelihood(int bit, int value) =>
            codewords.Where(word => word[bit] == value).Sum(word => Math.Exp(-word.Zip(llrs, (b, llr) => b * (double)llr).Sum()));
        Assert.All(Enumerable.Range(0, 8), bit =>
            Assert.Equal(Math.Log(Likelihood(bit, 0) / Likelihood(bit, 1)), decoder.Posterior(bit), 1e-9)
        );
    }

    [Theory]
    [InlineData(128, false, false)]
    [InlineData(256, false, false)]
    [InlineData(512, false, false)]
    [InlineData(128, true, false)]
    [InlineData(256, false, true)]
    [InlineData(512, true, true)]
    public void Each_width_follows_the_reference_through_pauses_new_priors_and_repacking(int width, bool minSum, bool layered)
    {
        var options = new DecoderOptions(minSum ? CheckRule.MinSum : CheckRule.Spa, layered ? Schedule.Layered : Schedule.Flooding, 0.5f);
        var (sent, llrs) = Receive(37, ebN0Db: 4.3);
        using var decoder = new DecoderPool(Code.Matrix, options, (VectorWidth)width).Rent();
        var references = llrs.Select(word => new ReferenceDecoder(Code.Matrix, word, options)).ToArray();
        Enumerable.Range(0, llrs.Length).ToList().ForEach(word => decoder.Start(word, llrs[word]));
        var random = new Random(2);
        for (var iteration = 1; iteration <= 10; iteration++)
        {
            var active = Enumerable.Range(0, llrs.Length).Where(decoder.IsActive).ToArray();
            decoder.Iterate();
            foreach (var word in active)
            {
                Assert.Equal((references[word].Iterate(), iteration), (!decoder.IsActive(word), decoder.IterationsOf(word)));
                var bits = decoder.BitsOf(word).ToArray();

                // Single precision may tip only a decision that hangs in the balance.
                Assert.DoesNotContain(Enumerable.Range(0, Code.Length), bit =>
                    bits[bit] != references[word].Bits[bit] && Math.Abs(references[word].Posterior(bit)) > 1e-3
                );
                foreach (var bit in random.GetItems<int>([.. Enumerable.Range(0, Code.Length)], 20).Distinct())
                {
                    float[] odds = [float.NaN];
                    decoder.OddsAgainst([new(word, bit)], odds);
                    Assert.Equal(decoder.IsActive(word) ? Math.Exp(-Math.Abs(references[word].Posterior(bit))) : 0, odds[0], 1e-3);
                    var prior = llrs[word][bit] + (random.Next(-1, 40) * (1 - (2 * sent[word][bit])));
                    decoder.SetPriors([new(word, bit)], [prior]);
                    references[word].SetPrior(bit, prior);
                }
            }
        }

        Assert.InRange(decoder.ActiveWords, 1, 12);
        Assert.All(Enumerable.Range(0, llrs.Length).Where(word => !decoder.IsActive(word)), word =>
            Assert.Equal(sent[word], decoder.BitsOf(word).ToArray())
        );
    }

    [Fact]
    public void All_widths_give_the_same_bits_even_for_words_that_never_converge_and_on_a_reused_decoder()
    {
        var (_, llrs) = Receive(20, ebN0Db: 3.9);
        var pools = Enum.GetValues<VectorWidth>().Select(width => new DecoderPool(Code.Matrix, default, width)).ToArray();
        var results = pools
            .Append(pools[0])
            .Select(pool =>
            {
                using var decoder = pool.Rent();
                Enumerable.Range(0, llrs.Length).ToList().ForEach(word => decoder.Start(word, llrs[word]));
                Enumerable.Range(0, 25).ToList().ForEach(_ => decoder.Iterate());
                Assert.InRange(decoder.ActiveWords, 2, 18);
                return Enumerable.Range(0, llrs.Length).SelectMany(word => decoder.BitsOf(word).ToArray()).ToArray();
            })
            .ToArray();
        Assert.All(results, bits => Assert.Equal(results[0], bits));
    }

    [Fact]
    public void An_iteration_does_not_allocate()
    {
        var (_, llrs) = Receive(20, ebN0Db: 4.2);
        using var decoder = new DecoderPool(Code.Matrix).Rent();
        Enumerable.Range(0, llrs.Length).ToList().ForEach(word => decoder.Start(word, llrs[word]));
        decoder.Iterate();
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var iteration = 0; iteration < 10; iteration++)
        {
            decoder.Iterate();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static (byte[][] Sent, float[][] Llrs) Receive(int words, double ebN0Db)
    {
        var random = new Random(1);
        var channel = new AwgnChannel(SignalToNoise.FromEbN0(ebN0Db, Code.Rate), seed: 1);
        var sent = Enumerable.Range(0, words).Select(_ => LdpcCodeTests.RandomCodeword(Code, random)).ToArray();
        var llrs = sent.Select(_ => new float[Code.Length]).ToArray();
        Enumerable.Range(0, words).ToList().ForEach(word => channel.Transmit(word, sent[word], llrs[word]));
        return (sent, llrs);
    }
}
