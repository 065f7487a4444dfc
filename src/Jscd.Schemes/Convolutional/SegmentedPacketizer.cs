using Jscd.Core;
using Jscd.Schemes.Common;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Convolutional;

/// <summary>Interleaves and encodes each segment of a frame.</summary>
internal sealed class SegmentedPacketizer(SegmentedFormat format) : IPacketizer
{
    public Transmission Pack(SourceStream stream, Receiver receiver)
    {
        byte[] preamble = new Preamble(stream.Headers, stream.Data.Length).ToBytes();
        bool sendsPreamble = format.Settings.Headers == HeaderMode.Protected;
        SegmentLayout layout = format.Layout(stream.Headers, stream.Data.Length, receiver);
        byte[] symbols = new byte[(sendsPreamble ? format.PreambleCode.Symbols(preamble.Length) : 0) + layout.Symbols];
        if (sendsPreamble)
        {
            format.PreambleCode.Encode(preamble, symbols);
        }

        (byte[] plain, byte[] shuffled) = (new byte[layout.MostBits], new byte[layout.MostBits]);
        foreach (Segment segment in layout.Segments)
        {
            Bits.Unpack(stream.Data.AsSpan(segment.FirstByte, segment.Bytes), plain);
            segment.Interleaver.Interleave<byte>(plain, shuffled);
            format.Settings.Code.Encode(shuffled.AsSpan(0, segment.Bits), symbols.AsSpan(^layout.Symbols..)[segment.FirstSymbol..]);
        }

        bool needsOracle = format.Settings.Detector == Detector.Ideal && format.Iterates(receiver);
        var key = new FrameKey(stream.Frame, receiver);
        return new Transmission(key, symbols, sendsPreamble ? null : preamble, needsOracle ? stream.Data : null);
    }
}
