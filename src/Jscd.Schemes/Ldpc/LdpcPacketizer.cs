using System.Buffers;
using Jscd.Core;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>Lays a frame out in codewords, and encodes them.</summary>
internal sealed class LdpcPacketizer(LdpcSettings settings) : IPacketizer
{
    private readonly FrameFormat _format = new(settings);

    public Transmission Pack(SourceStream stream, Receiver receiver)
    {
        byte[] preamble = new Preamble(stream.Headers, stream.Data.Length).ToBytes();
        WordTrain? preambleTrain = settings.Headers == HeaderMode.Protected ? _format.PreambleTrain(preamble.Length) : null;
        DataLayout layout = _format.Layout(stream.Headers, stream.Data.Length, receiver);
        byte[] symbols = new byte[(preambleTrain?.Symbols ?? 0) + layout.Train.Symbols];
        if (preambleTrain is not null)
        {
            byte[] preambleSlots = new byte[preambleTrain.Slots];
            Bits.Unpack(preamble, preambleSlots);
            preambleTrain.Encode(preambleSlots, symbols);
        }

        byte[] slots = ArrayPool<byte>.Shared.Rent(layout.Train.Slots);
        layout.FillSlots(stream.Data, slots);
        layout.Train.Encode(slots, symbols.AsSpan(^layout.Train.Symbols..));
        ArrayPool<byte>.Shared.Return(slots);
        bool needsOracle = settings.Detector == Detector.Ideal && settings.Rule != FeedbackRule.None && receiver == Receiver.Joint;
        return new Transmission(
            new FrameKey(stream.Frame, receiver),
            symbols,
            preambleTrain is null ? preamble : null,
            needsOracle ? stream.Data : null
        );
    }
}
