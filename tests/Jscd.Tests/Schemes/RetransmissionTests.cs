using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;
using Jscd.Tests.Fec;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

public class RetransmissionTests
{
    private const string Nr = "ldpc.code=nr-3000-2000 ldpc.schedule=layered ldpc.max-iterations=20";
    private const string Wifi = "ldpc.code=wifi-1944-1296 ldpc.schedule=layered ldpc.max-iterations=20";

    [Theory]
    [InlineData("nr-3000-2000")]
    [InlineData("nr-9000-1000")]
    [InlineData("nr-2200-2000")]
    [InlineData("dvbs2-16200-7200")]
    [InlineData("ccsds-1536-1024")]
    [InlineData("ccsds-8176-7156")]
    public void A_standard_code_carries_a_frame_in_the_bits_that_it_is_charged(string code)
    {
        var link = new PlainLink($"ldpc.code={code} channel.uses-per-pixel=1.5");
        var stream = link.Encode();
        using var loop = new RetransmittingLoop(link.Setup.Scheme, stream, Receiver.Joint, esN0Db: 6).Run(rounds: 1);
        Assert.Equal(link.Setup.Scheme.CreateAuditor().ChannelUses(stream), loop.First.Bits.Length);
        Assert.InRange(loop.First.Bits.Length / (1.5 * 192 * 192), 0.8, 1);
        Assert.True(loop.IsIntact);
        Assert.Empty(loop.Resent);
    }

    [Theory]
    [InlineData(Nr, new[] { 2, 3, 1, 0, 2 })]
    [InlineData(Wifi, new[] { 0, 0, 0, 0, 0 })]
    public void The_sender_gives_the_named_words_in_the_version_of_the_round(string settings, int[] versions)
    {
        var link = new PlainLink($"{settings} source.headers=ideal");
        var (stream, code) = (link.Encode(), CodeCatalog.Get(settings.Split(' ', '=')[1]).Mother);
        var data = new byte[8 * stream.Data.Length];
        Bits.Unpack(stream.Data, data);
        var words = data.Chunk(code.InformationBits).ToArray();
        int[] named = [1, 4, words.Length - 1];
        var sender = (IRetransmitter)link.Setup.Scheme.CreatePacketizer();
        Assert.All(versions.Index(), turn =>
            Assert.Equal(
                named.SelectMany(word => StandardCodeTests.Send(code, words[word], turn.Item)),
                sender.Resend(stream, new RetransmissionRequest(new FrameKey(0, Receiver.Separate), turn.Index + 1, named)).Bits
            )
        );
    }

    [Theory]
    [InlineData(Nr, false)]
    [InlineData(Nr, true)]
    [InlineData(Wifi, false)]
    [InlineData(Wifi + " feedback.rule=additive feedback.detector=ideal", true)]
    public void A_frame_that_fails_alone_is_made_whole_by_one_retransmission(string settings, bool isJoint)
    {
        using var loop = Start(settings, isJoint, esN0Db: -1.3).Run(rounds: 0);
        Assert.False(loop.IsIntact);
        Assert.Equal((DecoderState.Done, 20), (loop.Decoder.State, loop.Exchanges[^1].Estimate.Iteration));
        loop.Retransmit(loop.Decoder.Request(1)!);
        Assert.Equal((DecoderState.CanIterate, 20), (loop.Decoder.State, loop.Decoder.UnaidedIterations));
        loop.Decode();
        Assert.True(loop.IsIntact);
        Assert.Null(loop.Decoder.Request(2));
        Assert.Equal(0, loop.Exchanges[^1].Estimate.Final!.FailedWords);
        Assert.InRange(loop.Exchanges[^1].Estimate.Final!.Iterations.Max(), 21, 40);
    }

    [Theory]
    [InlineData(Nr, true)]
    [InlineData(Wifi, false)]
    public void A_preamble_that_is_lost_is_asked_for_with_the_whole_frame(string settings, bool isJoint)
    {
        using var loop = Start(settings, isJoint, esN0Db: -5.5).Run(rounds: 5);
        Assert.Null(((LdpcEstimate)loop.Exchanges[0].Estimate.Body).Opening);
        Assert.Null(loop.Resent[0].Request.Words);
        Assert.Equal(loop.First.Bits.Length, loop.Resent[0].Bits.Length);
        Assert.True(loop.IsIntact);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Only_a_word_that_was_lost_whole_is_named_and_again_if_the_answer_is_lost(bool isInPreamble)
    {
        var link = new PlainLink(Nr);
        var stream = link.Encode();
        var preamble = WordTrain.Of(CodeCatalog.Get("nr-3000-2000"), 8 * (stream.Headers.Length + 12), 800);
        var (word, first, length) = isInPreamble ? (1, 1800, 1800) : (preamble.Words + 2, preamble.Symbols + 6000, 3000);
        using var loop = new RetransmittingLoop(link.Setup.Scheme, stream, Receiver.Joint, 6, llrs => Array.Clear(llrs, first, length));
        loop.Decode();
        loop.Retransmit(loop.Decoder.Request(1)!, isLost: true);
        loop.Run(rounds: 4);
        Assert.InRange(loop.Resent.Count, 2, 4);
        Assert.All(loop.Resent, again => Assert.Equal([word, length], again.Request.Words!.Append(again.Bits.Length)));
        Assert.True(loop.IsIntact);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_word_whose_data_is_all_vouched_for_is_not_named(bool isJoint)
    {
        // The first word's data is sure, but a parity bit is as surely wrong, and min-sum's messages are too weak to overturn it.
        var settings = $"{Wifi} source.headers=ideal ldpc.decoder=min-sum ldpc.min-sum-scale=0.1";
        using var loop = Start(settings, isJoint, esN0Db: 20, llrs => llrs[1500] = -llrs[1500]);
        loop.Decode();
        Assert.True(loop.IsIntact);
        Assert.Equal(1, loop.Exchanges[^1].Estimate.Final!.FailedWords);
        Assert.Equal(isJoint ? null : [0], loop.Decoder.Request(1)?.Words);
    }

    [Fact]
    public void Priors_from_verdicts_reach_punctured_bits_and_outlast_a_restart()
    {
        var code = CodeCatalog.Get("nr-3000-2000");
        var train = WordTrain.Of(code, 2000, 2000);
        var buffer = new SoftBuffer(new Reception(default, [.. Enumerable.Repeat(0.1f, 3000)], null, null, null));
        var decoders = new WordDecoders(code, default);
        using var words = new DataWords(DataLayout.Sequential(train), new(buffer, train), decoders.RentFor(buffer), code.Length);
        Assert.Null(code.OrderOf(2000).PlaceOf(7));
        words.Bias(0, [-8, 8, -8, 8, 8, -8, 8, -8]);
        words.Iterate();
        Assert.Equal(0b1010_0101, words.Decisions()[0]);

        buffer.Add(new ReceivedRetransmission(new RetransmissionRequest(default, 1, [0]), [.. Enumerable.Repeat(0.1f, 3000)]));
        words.Restart([0], decoders.RentFor(buffer), code.Mother.Length);
        words.Iterate();
        Assert.Equal(0b1010_0101, words.Decisions()[0]);
    }

    [Fact]
    public void Interleaved_words_fill_whole_symbols_and_their_bits_find_their_fading_gains()
    {
        var code = CodeCatalog.Get("nr-3000-2000").ForBitsPerSymbol(6);
        var train = WordTrain.Of(code, 2000, 801);
        Assert.Equal([0, 1806, 3612, 3612 + 1416], Enumerable.Range(0, 4).Select(train.FirstSymbol));

        // Each place's gain is its number. The lifting size is 208, so bit 416 is the first that is sent.
        float[] places = [.. Enumerable.Range(0, train.Symbols).Select(place => (float)place)];
        var buffer = new SoftBuffer(new Reception(default, places, places, null, null));
        using var words = new DataWords(DataLayout.Sequential(train), new(buffer, train), new DecoderPool(code.Matrix).Rent(), code.Length);
        Assert.Equal([null, 0, 6, 1, 1806 + 6], new[] { 415, 416, 417, 416 + 301, 801 + 417 }.Select(words.GainOf));
    }

    [Fact]
    public void Feedback_saves_retransmissions_on_the_same_noise()
    {
        const string Settings = "ldpc.code=nr-6000-4000 ldpc.schedule=layered source.bpp=2";
        using var joint = Start(Settings, isJoint: true, esN0Db: -0.2).Run(rounds: 3);
        using var separate = Start(Settings, isJoint: false, esN0Db: -0.2).Run(rounds: 3);
        Assert.True(joint.IsIntact && separate.IsIntact);
        Assert.InRange(joint.ResentBits, 0, (separate.ResentBits / 2) - 1);
    }

    private static RetransmittingLoop Start(string settings, bool isJoint, double esN0Db, Action<float[]>? damage = null)
    {
        var link = new PlainLink($"{settings} retransmit.rounds=3");
        return new RetransmittingLoop(link.Setup.Scheme, link.Encode(), isJoint ? Receiver.Joint : Receiver.Separate, esN0Db, damage);
    }
}
