using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Common;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Recovers a frame's preamble, and finds where the pass data's symbols start.</summary>
internal sealed class PreambleDecoder(FrameFormat format, DecoderPool decoders, int maxIterations)
{
    /// <returns>Null if the frame is lost.</returns>
    public (Preamble Preamble, int FirstDataSymbol)? Decode(Reception reception)
    {
        (byte[] bytes, int symbols) = reception.IdealHeaders is { } given ? (given, 0) : DecodeProtected(reception.Llrs);
        return
            Preamble.Parse(bytes) is { DataLength: >= 0 } preamble
            && symbols + format.FullyLoadedSymbols(8L * preamble.DataLength) == reception.Llrs.Length
            ? (preamble, symbols)
            : null;
    }

    private (byte[] Bytes, int Symbols) DecodeProtected(float[] llrs)
    {
        long length = DecodeBytes(Preamble.FieldBytes, llrs) is { Length: > 0 } start ? Preamble.ClaimedLength(start) : long.MaxValue;
        return length > llrs.Length / 8 ? ([], 0) : (DecodeBytes((int)length, llrs), format.PreambleTrain((int)length).Symbols);
    }

    private byte[] DecodeBytes(int count, float[] llrs)
    {
        WordTrain train = format.PreambleTrain(count);
        if (train.Symbols > llrs.Length)
        {
            return [];
        }

        using IWordDecoder decoder = decoders.Rent();
        train.Start(decoder, llrs);
        for (int iteration = 0; iteration < maxIterations && decoder.ActiveWords > 0; iteration++)
        {
            decoder.Iterate();
        }

        byte[] slots = new byte[train.Slots],
            bytes = new byte[count];
        for (int word = 0; word < train.Words; word++)
        {
            decoder.BitsOf(word)[..train.LoadOf(word)].CopyTo(slots.AsSpan(train.FirstSlot(word)));
        }

        Bits.Pack(slots.AsSpan(0, 8 * count), bytes);
        return bytes;
    }
}
