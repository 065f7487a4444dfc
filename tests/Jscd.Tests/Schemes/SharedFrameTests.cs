using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

/// <summary>The quick ways in which the LDPC scheme lays out, sends and decodes a frame, against the plain ones.</summary>
public class SharedFrameTests
{
    [Theory]
    [InlineData("channel.ebn0-db=4.2")]
    [InlineData("ldpc.decoder=min-sum-8bit ldpc.code=nr-6000-4000 channel.modulation=16qam channel.model=rayleigh channel.ebn0-db=8")]
    public void A_frame_shared_among_cores_gives_the_same_symbols_and_messages(string settings)
    {
        var link = new PlainLink($"{settings} ldpc.max-iterations=6");
        var sent = link.Setup.Scheme.CreateSourceEncoder().Encode(0, Pictures.Camera);
        byte[][] Messages(bool borrows)
        {
            using var shift = Cores.Working(borrows);
            var reception = link.Transmit(sent);
            var exchanges = link.Decode(reception).Exchanges;
            return [Wire.Pack(reception), .. exchanges.Select(exchange => Wire.Pack(exchange.Estimate))];
        }

        Assert.Equal(Messages(borrows: false).Select(Convert.ToBase64String), Messages(borrows: true).Select(Convert.ToBase64String));
    }

    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData("")]
    [InlineData("channel.modulation=64qam channel.model=rayleigh")]
    public void A_channel_gives_a_frame_in_pieces_the_noise_that_it_gives_it_whole(string settings)
    {
        var channel = new PlainLink(settings).Setup.Channel.Create();
        var bits = new Random(1).GetItems<byte>([0, 1], 200_003);
        var (whole, pieces) = (new float[bits.Length], new float[bits.Length]);
        channel.Transmit(3, bits, whole);
        channel.TransmitFrame(3, bits, pieces);
        Assert.True(whole.SequenceEqual(pieces));
    }

    [Theory]
    [InlineData(0.3, 3135, 0)]
    [InlineData(0, 3135, 0)]
    [InlineData(10, 100, 5)]
    public void The_sliding_window_is_a_stable_sort_of_the_bits_by_their_places(double window, int load, int bytesInNoPass)
    {
        var (headers, data) = SplitCodestream.Of(Jpeg2000Encoder.Encode(Pictures.Small, new Jpeg2000Options()));
        var index = CodestreamIndex.OfHeaders(headers, data.Length);
        var train = WordTrain.Of(CodeCatalog.Get("unital-3648"), 8 * (data.Length + bytesInNoPass), load);
        var random = new SplitMix(0);
        var lags = index.Layout.Blocks.Select(_ => 3 * random.NextShare()).ToArray();
        var passes = index
            .Chunks.Where(pass => pass.Length > 0)
            .OrderBy(pass => pass.FirstPass - (3 * index.PlanesOf(pass.Block)) + lags[pass.Block])
            .ToArray();
        var places = new int[train.Slots];
        foreach (var (rank, pass) in passes.Index())
        {
            var (end, phase) = (((double)rank / passes.Length) + window, random.NextShare());
            for (int bit = 0, bits = 8 * pass.Length; bit < bits; bit++)
            {
                places[(8 * pass.Offset) + bit] = (int)(64 * train.Words * (end - (window * (bit + phase) / bits)) / (1 + window));
            }
        }

        var layout = new DataLayout(train, slots => SlidingWindow.Lay(train, index, window, slots));
        Assert.Equal(
            Enumerable.Range(0, train.Slots).OrderBy(bit => places[bit]),
            Enumerable.Range(0, train.Words).SelectMany(word => layout.BitsIn(word).ToArray())
        );
    }

    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData(1)]
    [InlineData(3135)]
    public void Slots_are_located_exactly_even_where_a_float_could_not_hold_them(int load)
    {
        var layout = DataLayout.Sequential(WordTrain.Of(CodeCatalog.Get("unital-3648"), 1 << 27, load));
        foreach (var word in new[] { 1, 300, 5400, 42_000, 30_000_000 }.Where(word => word < layout.Train.Words))
        {
            var slots = Enumerable.Range((word * load) - 1, 37).ToArray();
            var places = new WordBit[slots.Length];
            layout.Locate(slots, places);
            Assert.Equal(slots.Select(slot => new WordBit(slot / load, slot % load)), places);
        }
    }

    [Theory]
    [InlineData("nr-6000-4000", -0.05)]
    [InlineData("wifi-1944-1296", -0.2)]
    public void With_the_8_bit_decoder_feedback_saves_retransmissions(string code, double esN0Db)
    {
        var link = new PlainLink($"ldpc.code={code} ldpc.decoder=min-sum-8bit source.bpp=2 retransmit.rounds=3");
        using var joint = new RetransmittingLoop(link.Setup.Scheme, link.Encode(), Receiver.Joint, esN0Db).Run(rounds: 3);
        using var separate = new RetransmittingLoop(link.Setup.Scheme, link.Encode(), Receiver.Separate, esN0Db).Run(rounds: 3);
        Assert.True(joint.IsIntact && separate.IsIntact);
        Assert.InRange(joint.ResentBits, 0, separate.ResentBits - 1);
    }
}
