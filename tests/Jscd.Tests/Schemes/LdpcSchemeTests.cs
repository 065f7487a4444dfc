using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

public class LdpcSchemeTests
{
    [Fact]
    public void Plain_spreading_deals_bit_i_to_word_i_mod_W_and_both_layouts_fill_every_slot_once()
    {
        var train = WordTrain.Of(CodeCatalog.Get("unital-3648"), (4 * 3135) + 100, 3135);
        var spread = DataLayout.Dealt(train);
        var sequential = DataLayout.Sequential(train);
        Assert.All(Enumerable.Range(0, 500), bit => Assert.Equal(bit % 5, spread.WordOf(bit)));
        Assert.All(Enumerable.Range(0, train.Slots), bit =>
            Assert.Equal(
                (bit, new(bit / 3135, bit % 3135)),
                (spread.BitsIn(spread.WordOf(bit))[spread.PlaceOf(bit).Bit], sequential.PlaceOf(bit))
            )
        );
    }

    [Fact]
    public void A_frame_decodes_the_same_in_the_memory_that_other_pictures_have_left()
    {
        static string[] Outcome(PlainLink link, Picture picture)
        {
            var (exchanges, rendering) = link.Decode(link.Transmit(link.Setup.Scheme.CreateSourceEncoder().Encode(0, picture)));
            var verdicts = exchanges.Select(exchange => Convert.ToHexString(Wire.Pack(exchange.Verdict)));
            return [.. verdicts, string.Concat(rendering!.Blocks), $"{PictureQuality.PsnrDb(picture, rendering.Picture)}"];
        }

        var used = new PlainLink("channel.ebn0-db=3.9");
        Picture[] pictures = [Pictures.Small, Pictures.Noise(150, 90, 3, 8, 1), Pictures.Crop(Pictures.Camera, 9, 200, 301, 170)];
        foreach (var picture in pictures.Concat(pictures))
        {
            Assert.Equal(Outcome(new PlainLink("channel.ebn0-db=3.9"), picture), Outcome(used, picture));
        }
    }

    [Theory]
    [InlineData("source.headers=protected", 36864 + (12 * 513))]
    [InlineData("source.headers=protected source.codeblock=8 ldpc.header-fill=0.2", 36864 + (12 * 513))]
    [InlineData("source.headers=ideal", 36864 + (12 * 513))]
    [InlineData("channel.uses-per-pixel=0.5", 18432)]
    public void Both_receivers_get_the_same_symbols_and_all_overhead_fits_the_budget(string settings, int budget)
    {
        var link = new PlainLink(settings);
        var sent = link.Encode();
        var charged = link.Setup.Scheme.CreateAuditor().ChannelUses(sent);
        var joint = link.Transmit(sent);
        Assert.Equal(joint.Llrs.Length, link.Transmit(sent, Receiver.Separate).Llrs.Length);
        Assert.InRange(charged, budget - 513 - 64, budget);
        Assert.InRange(
            charged - joint.Llrs.Length,
            joint.IdealHeaders is null ? 0 : 8 * sent.Headers.Length,
            joint.IdealHeaders is null ? 0 : (8 * sent.Headers.Length) + 1026
        );
        Assert.Null(joint.Oracle);
    }

    [Fact]
    public void A_preamble_with_any_bit_wrong_is_refused()
    {
        var bytes = new Preamble([1, 2, 3], 77).ToBytes();
        Assert.Equal(77, Preamble.Parse(bytes)!.DataLength);
        for (var bit = 0; bit < 8 * bytes.Length; bit++)
        {
            Bits.Flip(bytes, bit);
            Assert.Null(Preamble.Parse(bytes));
            Bits.Flip(bytes, bit);
        }
    }

    [Fact]
    public void The_sliding_window_fills_every_slot_once_and_ends_the_passes_of_a_block_in_their_order()
    {
        var (headers, data) = SplitCodestream.Of(Jpeg2000Encoder.Encode(Pictures.Camera, new Jpeg2000Options()));
        var index = CodestreamIndex.OfHeaders(headers, data.Length);
        var train = WordTrain.Of(CodeCatalog.Get("unital-3648"), 8 * data.Length, 3135);
        var layout = new DataLayout(train, slots => SlidingWindow.Lay(train, index, 0.3, slots));
        var slots = Enumerable.Range(0, layout.Train.Words).SelectMany(word => layout.BitsIn(word).ToArray());
        Assert.Equal(Enumerable.Range(0, 8 * data.Length), slots.Order());
        Assert.All(index.Chunks.Where(pass => pass.Length >= 40).GroupBy(pass => pass.Block), block =>
        {
            var words = block
                .Select(pass => Enumerable.Range(8 * pass.Offset, 8 * pass.Length).Select(layout.WordOf).Distinct().ToArray())
                .ToArray();
            Assert.All(words, spanned => Assert.InRange(spanned.Length, 3, layout.Train.Words * 0.6));
            Assert.Equal(words.Select(spanned => spanned.Max()).Order(), words.Select(spanned => spanned.Max()));
        });
    }

    [Theory]
    [InlineData("source.layers=3", true)]
    [InlineData("feedback.rule=additive ldpc.layout=sequential", false)]
    public void The_verdicts_so_far_always_add_up_to_a_fresh_check_of_the_estimates_so_far(string settings, bool flips)
    {
        var link = new PlainLink($"channel.ebn0-db=3.7 source.codeblock=16 {settings}");
        var sent = link.Encode();
        var index = CodestreamIndex.OfHeaders(sent.Headers, sent.Data.Length);
        var exchanges = link.Decode(link.Transmit(sent)).Exchanges;
        var data = ((LdpcEstimate)exchanges[0].Estimate.Body).Opening!.Data.ToArray();
        (Standing, int) Told(Standing standing, int i) => (standing, standing >= Standing.Valid ? data[i] : 0);
        var told = new (Standing, int)[data.Length];
        var falseAccepts = new HashSet<Chunk>();
        foreach (var (estimate, verdict) in exchanges[..^1])
        {
            var judged = (LdpcVerdict)verdict!.Body;
            Assert.Empty(judged.Corrected.Except(((LdpcEstimate)estimate.Body).Suspects));
            ((LdpcEstimate)estimate.Body).FlippedBits().Concat(judged.Corrected).ToList().ForEach(bit => Bits.Flip(data, bit));
            Array.ForEach(judged.Changes, run =>
                Enumerable.Range(run.Start, run.Length).ToList().ForEach(i => told[i] = Told(run.Standing, i))
            );

            var fresh = new PassChecker(index, data);
            Standing StandingOf(Chunk pass) => (Standing)Math.Clamp(fresh.ValidPasses(pass.Block) - pass.FirstPass + 1, 0, 3);
            Assert.Equal(Enumerable.Range(0, data.Length).Select(i => Told(StandingOf(index.ChunkAt(i)), i)), told);
            falseAccepts.UnionWith(
                index.Chunks.Where(pass =>
                    StandingOf(pass) >= Standing.Valid
                    && !data.AsSpan(pass.Offset, pass.Length).SequenceEqual(sent.Data.AsSpan(pass.Offset, pass.Length))
                )
            );

            // The next estimate gives its changes from the channel decoder's own decisions.
            Array.ForEach(judged.Corrected, bit => Bits.Flip(data, bit));
        }

        Assert.Equal(flips, exchanges[..^1].Any(exchange => ((LdpcVerdict)exchange.Verdict!.Body).Corrected.Length > 0));
        Assert.NotEmpty(falseAccepts);
        Assert.Equal(falseAccepts.Count, link.Setup.Scheme.CreateAuditor().Audit(sent, exchanges).FalseAccepts);
        Assert.All(exchanges[1..], exchange => Assert.Null(((LdpcEstimate)exchange.Estimate.Body).Opening));
    }

    [Fact]
    public void The_ideal_detector_never_accepts_damage_and_the_baseline_never_gets_its_oracle()
    {
        var link = new PlainLink("channel.ebn0-db=3.9 source.codeblock=16 feedback.detector=ideal");
        var sent = link.Encode();
        var exchanges = link.Decode(link.Transmit(sent)).Exchanges;
        Assert.Contains(((LdpcVerdict)exchanges[0].Verdict!.Body).Changes, run => run.Standing == Standing.Confirmed);
        Assert.Equal(0, link.Setup.Scheme.CreateAuditor().Audit(sent, exchanges).FalseAccepts);
        Assert.Null(link.Transmit(sent, Receiver.Separate).Oracle);
    }
}
