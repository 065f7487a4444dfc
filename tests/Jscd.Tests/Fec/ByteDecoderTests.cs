using Jscd.Channels;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Ldpc.Decoding.EightBit;
using Jscd.Fec.Simd;
using Jscd.Studies.ErrorRates;

namespace Jscd.Tests.Fec;

public class ByteDecoderTests
{
    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData("nr-2816-1408", 1.6, 0.75f)] // Whole vectors at every width.
    [InlineData("nr-1507-1001", 2.6, 0.8f)] // Fillers, and a last row of circulants that is cut short.
    [InlineData("nr-60-20", 2, 1f)]
    [InlineData("wifi-648-324", 2, 0.75f)]
    [InlineData("ccsds-1536-1024", 2.6, 0.75f)]
    [InlineData("ccsds-8176-7156", 4, 0.75f)] // Two diagonals in each block.
    [InlineData("dvbs2-16200-5400", 1.6, 0.9f)] // Interleaved checks and parity.
    [InlineData("regular-504-252", 2.2, 0.75f)] // Not quasi-cyclic.
    public void Every_width_gives_the_bytes_of_the_reference_through_new_priors_and_saturation(string name, double ebN0Db, float scale)
    {
        var code = CodeCatalog.Get(name);
        var options = new DecoderOptions(CheckRule.MinSum8Bit, Schedule.Layered, scale);
        var decoders = Enum.GetValues<VectorWidth>().Select(width => new DecoderPool(code.Matrix, options, width).Rent()).ToList();
        var random = new Random(1);
        WordBit[] all = [.. Enumerable.Range(0, code.Length).Select(bit => new WordBit(0, bit))];
        var odds = new float[code.Length];

        // The second word follows the first in the same memory, and its LLRs are strong enough to saturate.
        foreach (var gain in new[] { 1, 6 })
        {
            var sent = LdpcCodeTests.RandomCodeword(code, random);
            var llrs = new float[code.Length];
            new AwgnChannel(SignalToNoise.FromEbN0(ebN0Db, code.Rate), seed: 1).Transmit(gain, sent, llrs);
            llrs = Array.ConvertAll(llrs, llr => gain * llr);
            var reference = new ReferenceByteDecoder(code.Matrix, llrs, scale);
            decoders.ForEach(decoder => decoder.Start(0, llrs));
            var converged = false;
            for (var iteration = 1; iteration <= 5 && !converged; iteration++)
            {
                converged = reference.Iterate();
                decoders.ForEach(decoder => decoder.Iterate());

                // Priors go up to certainty, of either sign, both bit by bit and in a row.
                var strewn = random.GetItems<WordBit>(all, 1 + (code.Length / 200));
                var priors = Array.ConvertAll(strewn, _ => (float)random.Next(-40, 40));
                var row = llrs[..(code.InformationBits - 1)].Select((llr, bit) => llr + (iteration % 2 * (1 - (2 * sent[bit])))).ToArray();
                Enumerable.Range(0, strewn.Length).ToList().ForEach(i => reference.SetPrior(strewn[i].Bit, priors[i]));
                Enumerable.Range(0, row.Length).ToList().ForEach(bit => reference.SetPrior(bit, row[bit]));
                foreach (var decoder in decoders)
                {
                    decoder.SetPriors(strewn, priors);
                    decoder.SetAllPriors(row.Length, (_, priors) => row.CopyTo(priors));
                    decoder.OddsAgainst(all, odds);
                    Assert.Equal((converged ? 0 : 1, iteration), (decoder.ActiveWords, decoder.IterationsOf(0)));
                    Assert.True(decoder.BitsOf(0).SequenceEqual(reference.Bits));
                    Assert.DoesNotContain(all, place =>
                        converged
                            ? odds[place.Bit] != 0
                            : Math.Abs((-4 * Math.Log(odds[place.Bit])) - Math.Min(120, Math.Abs((int)reference.Posteriors[place.Bit])))
                                > 0.01
                    );
                }
            }
        }
    }

    [Theory]
    [InlineData("nr-16896-8448")]
    [InlineData("dvbs2-16200-10800")]
    [InlineData("ccsds-8192-4096")]
    public void A_long_quasi_cyclic_code_fills_most_lanes(string name)
    {
        var matrix = CodeCatalog.Get(name).Matrix;
        Assert.InRange(
            matrix.EdgeBits.Length / (16.0 * new LayerPlan(matrix, lanes: 16).Layers.Sum(layer => layer.Sources.Length)),
            0.7,
            1
        );
    }

    // A posterior that wore away once it had saturated would show as errors on a good link.
    [Theory]
    [InlineData(2.2)]
    [InlineData(8)]
    [InlineData(60)]
    public void It_has_no_error_floor_above_the_waterfall(double ebN0Db)
    {
        var code = CodeCatalog.Get("nr-8448-4224");
        var trial = new LdpcTrial(code, new(CheckRule.MinSum8Bit, Schedule.Layered, 0.75f), maxIterations: 40);
        var channel = new AwgnChannel(SignalToNoise.FromEbN0(ebN0Db, code.Rate), seed: 1);
        Assert.Equal((500, 0), trial.CountWordErrors(channel, seed: 1, enoughWrong: 1, mostWords: 500, CancellationToken.None));
    }

    [Fact]
    public void An_iteration_does_not_allocate()
    {
        var code = CodeCatalog.Get("nr-2816-1408");
        using var decoder = new DecoderPool(code.Matrix, new(CheckRule.MinSum8Bit, Schedule.Layered, 0.75f)).Rent();
        var random = new Random(1);
        decoder.Start(0, [.. Enumerable.Range(0, code.Length).Select(_ => random.NextSingle() - 0.5f)]);
        decoder.Iterate();
        var before = GC.GetAllocatedBytesForCurrentThread();
        decoder.Iterate();
        Assert.Equal((before, 2), (GC.GetAllocatedBytesForCurrentThread(), decoder.IterationsOf(0)));
    }
}
