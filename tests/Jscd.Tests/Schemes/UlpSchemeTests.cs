using Jscd.Channels.Loss;
using Jscd.Imaging;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp;
using Jscd.Schemes.Ulp.Parity;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

public class UlpSchemeTests
{
    // The last 18 columns are one symbol short.
    private const string OneShort =
        "scheme=ulp ulp.packet-bytes=20 ulp.matrices=1 ulp.parity=44,41,38x18 channel.model=fixed-loss channel.lost-packets=39 ";

    [Theory]
    [InlineData("")]
    [InlineData("source.headers=ideal")]
    [InlineData("source.markers=on source.precinct=64 source.codeblock=16")]
    [InlineData("source.codeblock=64")]
    [InlineData("source.layers=3")]
    [InlineData("source.layers=3 source.progression=resolution source.markers=on")]
    [InlineData("ulp.look-ahead=off ulp.rank=off ulp.localise=off source.codeblock=16")]
    [InlineData("ulp.aux-bits=2 ulp.aux-policy=first-packets")]
    [InlineData("ulp.aux-bits=3 source.codeblock=64")]
    [InlineData("ulp.matrices=3 ulp.packet-bytes=7 ulp.parity=44,38x6")]
    [InlineData("ulp.parity=38x20")]
    [InlineData("ulp.batch-columns=1")]
    [InlineData("ulp.guess-depth=2 channel.lost-packets=40 source.codeblock=16 source.headers=ideal")]
    [InlineData("ulp.guess-depth=2 ulp.parity=44,41,38x9,37x9 source.codeblock=8 source.precinct=32 source.markers=on")]
    public void Guessing_restores_what_parity_cannot(string settings)
    {
        var link = new PlainLink(OneShort + settings);
        var outcomes = Enumerable
            .Range(0, 3)
            .Select(frame => (Joint: Send(link, frame, Receiver.Joint), Separate: Send(link, frame, Receiver.Separate)))
            .ToArray();
        Assert.True(outcomes.Count(frame => frame.Joint.Audit.BitErrors == 0) >= 2);
        Assert.All(outcomes, frame => Assert.True(frame.Joint.PsnrDb > frame.Separate.PsnrDb + 5 && frame.Separate.Audit.WordErrors >= 17));
    }

    [Fact]
    public void Duplicated_reordered_and_foreign_packets_change_nothing()
    {
        var link = new PlainLink(OneShort + "ulp.matrices=2");
        var reception = link.Transmit(link.Encode());
        byte[][] muddled = [.. reception.Packets!, .. reception.Packets![..100], [], [0, 255, 0]];
        new Random(1).Shuffle(muddled);
        var (plain, other) = (link.Decode(reception), link.Decode(reception with { Packets = muddled }));
        Assert.Equal(plain.Exchanges.Select(turn => Wire.Pack(turn.Estimate)), other.Exchanges.Select(turn => Wire.Pack(turn.Estimate)));
        Assert.Equal(0, Pictures.PeakDifference(plain.Rendering!.Picture, other.Rendering!.Picture));
    }

    [Fact]
    public void The_receiver_learns_the_parity_from_the_packets()
    {
        var sender = new PlainLink(OneShort);
        var (_, rendering) = new PlainLink("scheme=ulp").Decode(sender.Transmit(sender.Encode()));
        Assert.Equal([44, 41, .. Enumerable.Repeat(38, 18)], Assert.Single(rendering!.Matrices).Parity);
    }

    [Fact]
    public void Damaged_packets_never_throw()
    {
        var link = new PlainLink(OneShort + "ulp.work-budget=0.02 ulp.aux-bits=1");
        var (reception, random, shown) = (link.Transmit(link.Encode()), new Random(3), 0);
        for (var trial = 0; trial < 150; trial++)
        {
            byte[][] packets = [.. reception.Packets!.Select(packet => packet.ToArray())];
            packets[random.Next(trial % 2 == 0 ? 3 : packets.Length)][random.Next(packets[0].Length)] = (byte)random.Next(256);
            shown += link.Decode(reception with { Packets = packets }).Rendering is null ? 0 : 1;
        }

        Assert.InRange(shown, 50, 149);
    }

    // Here the search goes back over a header that lies between two holes of a column, and places passes that check it.
    [Theory]
    [InlineData("candidates")]
    [InlineData("guesses")]
    public void Looking_ahead_survives_going_back_over_a_header(string exchange)
    {
        var link = new PlainLink(
            OneShort
                + $"ulp.exchange={exchange} ulp.parity=12,9x9,8x10 channel.lost-packets=10 ulp.guess-depth=2 ulp.work-budget=1 "
                + "source.layers=6 source.progression=resolution source.codeblock=8 seed=5718"
        );
        Assert.True(Send(link, 0, Receiver.Joint).PsnrDb > Send(link, 0, Receiver.Separate).PsnrDb + 5);
    }

    [Fact]
    public void The_search_backtracks_after_false_accepts_and_stops_at_its_budget_with_what_it_verified()
    {
        const string InOrder = OneShort + "ulp.look-ahead=off ulp.rank=off ";
        var whole = Send(new PlainLink(InOrder), 0, Receiver.Joint);
        var cut = Send(new PlainLink(InOrder + "ulp.work-budget=0.02"), 0, Receiver.Joint);
        Assert.True(whole.Audit.Details![UlpDetails.Backtracks] > 0);
        Assert.Equal((0, 0), (whole.Audit.BitErrors, cut.Audit.FalseAccepts));
        Assert.InRange(cut.PsnrDb, Send(new PlainLink(InOrder), 0, Receiver.Separate).PsnrDb + 1, whole.PsnrDb - 1);
    }

    [Fact]
    public void Auxiliary_bits_save_verifications_and_the_model_is_near_the_plain_search()
    {
        double Sum(string settings, string detail = UlpDetails.Verifications)
        {
            var link = new PlainLink(OneShort + "source.headers=ideal ulp.look-ahead=off ulp.rank=off " + settings);
            return Enumerable.Range(0, 3).Sum(frame => Send(link, frame, Receiver.Joint).Audit.Details![detail]);
        }

        Assert.InRange(Sum("source.codeblock=16") / Sum("source.codeblock=16", UlpDetails.ModelVerifications), 0.7, 1.5);
        Assert.InRange(Sum("ulp.aux-bits=2 ulp.aux-policy=first-packets") / Sum(""), 0, 0.3);
    }

    [Fact]
    public void Auxiliary_bits_come_out_of_the_joint_receivers_own_budget()
    {
        var link = new PlainLink(OneShort + "ulp.aux-bits=3 ulp.aux-policy=first-packets ulp.aux-packets=60");
        var sent = link.Encode();
        long Bits(Receiver receiver) =>
            link.Setup.Scheme.CreatePacketizer().Pack(sent.For(receiver), receiver).Packets!.Packets.Sum(packet => 8L * packet.Length);
        Assert.Equal(link.Setup.Scheme.CreateAuditor().ChannelUses(sent), Bits(Receiver.Joint));
        Assert.True(Bits(Receiver.Joint) <= Bits(Receiver.Separate));
        Assert.True(sent.Data.Length < sent.Baseline!.Data.Length - 200);
        Assert.Equal(new PlainLink(OneShort).Encode().Data, sent.Baseline.Data);
    }

    [Fact]
    public void The_optimiser_comes_close_to_brute_force_and_beats_equal_protection()
    {
        var curve = new QualityCurve(
            [.. Enumerable.Range(0, 61)],
            [.. Enumerable.Range(0, 61).Select(bytes => 10 + (6 * MathF.Log2(1 + bytes)))]
        );
        var losses = GilbertElliott.Bernoulli(0.3).CountDistribution(12);
        double Expected(int[] parity) =>
            losses.Select((chance, lost) => chance * curve.PsnrDbAt(parity.Where(f => f >= lost).Sum(f => 12 - f))).Sum();
        IEnumerable<int[]> Patterns(int width, int most) =>
            width == 0
                ?
                [
                    [],
                ]
                : from first in Enumerable.Range(0, most + 1)
                  from rest in Patterns(width - 1, first)
                  select (int[])[first, .. rest];
        var optimiser = new ParityOptimiser(curve, losses, matrices: 1);
        var found = optimiser.Unequal(5);
        Assert.Equal(Expected(found), optimiser.ExpectedPsnrDb(found), 1e-9);
        Assert.Equal(Patterns(5, 11).Max(Expected), Expected(found), 0.05);
        Assert.True(Expected(found) > Expected(optimiser.Equal(5)) + 0.1);
    }

    private static (double PsnrDb, FrameAudit Audit) Send(PlainLink link, int frame, Receiver receiver)
    {
        var sent = link.Encode(frame);
        var (exchanges, rendering) = link.Decode(link.Transmit(sent, receiver));
        var shown = rendering?.Picture ?? Picture.MidGrey(Pictures.Small.Format);
        return (PictureQuality.PsnrDb(Pictures.Small, shown), link.Setup.Scheme.CreateAuditor().Audit(sent.For(receiver), exchanges));
    }
}
