using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

public class LdpcSchemeTests
{
    [Fact]
    public void The_spread_layout_deals_bit_i_to_word_i_mod_W_and_both_layouts_fill_every_slot_once()
    {
        var train = WordTrain.Of(CodeCatalog.Get("unital-3648"), (4 * 3135) + 100, 3135);
        var spread = new DataLayout(train, LayoutKind.Spread);
        var sequential = new DataLayout(train, LayoutKind.Sequential);
        Assert.All(Enumerable.Range(0, 500), bit => Assert.Equal(bit % 5, spread.WordOf(bit)));
        Assert.All(Enumerable.Range(0, train.Slots), bit => Assert.Equal((bit, bit, bit / 3135), (spread.BitIn(spread.SlotOf(bit)), sequential.SlotOf(bit), sequential.WordOf(bit))));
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
        Assert.InRange(charged - joint.Llrs.Length, joint.IdealHeaders is null ? 0 : 8 * sent.Headers.Length, joint.IdealHeaders is null ? 0 : (8 * sent.Headers.Length) + 1026);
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

    [Theory]
    [InlineData("feedback.confirm=off", false)]
    [InlineData("feedback.confirm=on source.layers=3", true)]
    [InlineData("feedback.rule=additive ldpc.layout=sequential", false)]
    public void The_verdicts_so_far_always_add_up_to_a_fresh_check_of_the_estimates_so_far(string settings, bool confirms)
    {
        var link = new PlainLink($"channel.ebn0-db=3.9 source.codeblock=16 {settings}");
        var sent = link.Encode();
        var index = CodestreamIndex.OfHeaders(sent.Headers, sent.Data.Length);
        var exchanges = link.Decode(link.Transmit(sent)).Exchanges;
        var data = ((LdpcEstimate)exchanges[0].Estimate.Body).Opening!.Data.ToArray();
        var vouched = new int?[data.Length];
        var falseAccepts = new HashSet<Chunk>();
        foreach (var (estimate, verdict) in exchanges[..^1])
        {
            ((LdpcEstimate)estimate.Body).FlippedBits().ToList().ForEach(bit => Bits.Flip(data, bit));
            var changes = (LdpcVerdict)verdict!.Body;
            changes.Revoked.SelectMany(run => Enumerable.Range(run.Start, run.Length)).ToList().ForEach(i => vouched[i] = null);
            changes.Vouched.SelectMany(run => Enumerable.Range(run.Start, run.Length)).ToList().ForEach(i => vouched[i] = data[i]);

            var fresh = new PassChecker(index, data);
            var trusted = index.Chunks.Where(pass => fresh.ValidPasses(pass.Block) >= Math.Min(index.PassesOf(pass.Block), pass.FirstPass + (confirms ? 2 : 1))).ToArray();
            var expected = new int?[data.Length];
            trusted.SelectMany(pass => Enumerable.Range(pass.Offset, pass.Length)).ToList().ForEach(i => expected[i] = data[i]);
            Assert.Equal(expected, vouched);
            falseAccepts.UnionWith(trusted.Where(pass => !data.AsSpan(pass.Offset, pass.Length).SequenceEqual(sent.Data.AsSpan(pass.Offset, pass.Length))));
        }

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
        Assert.NotEmpty(((LdpcVerdict)exchanges[0].Verdict!.Body).Vouched);
        Assert.Equal(0, link.Setup.Scheme.CreateAuditor().Audit(sent, exchanges).FalseAccepts);
        Assert.Null(link.Transmit(sent, Receiver.Separate).Oracle);
    }
}
