using System.Buffers;
using Jscd.Core;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>Lays a frame out in codewords, and encodes them.</summary>
internal sealed class LdpcPacketizer(LdpcSettings settings) : IRetransmitter
{
    private readonly FrameFormat _format = new(settings);

    public Transmission Pack(SourceStream stream, Receiver receiver)
    {
        bool needsOracle = settings.Detector == Detector.Ideal && settings.Rule != FeedbackRule.None && receiver == Receiver.Joint;
        return new Transmission(
            new FrameKey(stream.Frame, receiver),
            Encode(stream, receiver, round: 0, named: null),
            settings.Headers == HeaderMode.Ideal ? PreambleOf(stream) : null,
            needsOracle ? stream.Data : null
        );
    }

    public Retransmission Resend(SourceStream stream, RetransmissionRequest request)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(request.Round, 1);
        return new Retransmission(request, Encode(stream, request.Key.Receiver, request.Round, request.Words));
    }

    private static byte[] PreambleOf(SourceStream stream) => new Preamble(stream.Headers, stream.Data.Length).ToBytes();

    private static int[] WordsOf(WordTrain train, int firstWord, int[]? named) =>
        [.. Enumerable.Range(0, train.Words).Where(word => named is null || Array.BinarySearch(named, firstWord + word) >= 0)];

    private byte[] Encode(SourceStream stream, Receiver receiver, int round, int[]? named)
    {
        bool isProtected = settings.Headers == HeaderMode.Protected;
        byte[] preamble = isProtected ? PreambleOf(stream) : [];
        WordTrain preambleTrain = isProtected ? _format.PreambleTrain(preamble.Length) : WordTrain.Of(settings.Code, bits: 0, load: 1);
        DataLayout layout = _format.Layout(stream.Headers, stream.Data.Length, receiver);
        int[] preambleWords = WordsOf(preambleTrain, 0, named);
        int[] dataWords = WordsOf(layout.Train, preambleTrain.Words, named);
        int preambleSymbols = preambleWords.Sum(preambleTrain.SymbolsOf);
        byte[] symbols = new byte[preambleSymbols + dataWords.Sum(layout.Train.SymbolsOf)];

        byte[] preambleSlots = new byte[preambleTrain.Slots];
        Bits.Unpack(preamble, preambleSlots);
        preambleTrain.Encode(preambleSlots, preambleWords, round, symbols);

        byte[] slots = ArrayPool<byte>.Shared.Rent(layout.Train.Slots);
        layout.FillSlots(stream.Data, slots);
        layout.Train.Encode(slots, dataWords, round, symbols.AsMemory(preambleSymbols));
        layout.Release();
        ArrayPool<byte>.Shared.Return(slots);
        return symbols;
    }
}
