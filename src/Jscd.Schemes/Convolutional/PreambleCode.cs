using System.Numerics.Tensors;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Schemes.Common;

namespace Jscd.Schemes.Convolutional;

/// <summary>Sends a preamble as two codewords, each repeated: its first field, which gives its length, and then the rest.</summary>
internal sealed class PreambleCode(ConvolutionalCode code, int repeats)
{
    private int OpeningSymbols => repeats * code.SymbolsFor(8 * Preamble.FieldBytes);

    public long Symbols(long preambleBytes) => repeats * (SegmentedFormat.UntailedSymbols(preambleBytes) + (2 * code.SymbolsFor(0)));

    public void Encode(ReadOnlySpan<byte> preamble, Span<byte> symbols)
    {
        EncodeWord(preamble[..Preamble.FieldBytes], symbols);
        EncodeWord(preamble[Preamble.FieldBytes..], symbols[OpeningSymbols..]);
    }

    /// <summary>
    /// The likeliest preamble at the start of a frame, or no bytes if the frame is too short for the length that it claims.
    /// </summary>
    public byte[] Decode(ReadOnlySpan<float> llrs)
    {
        if (llrs.Length < OpeningSymbols)
        {
            return [];
        }

        byte[] opening = DecodeWord(llrs, Preamble.FieldBytes);
        long length = Preamble.ClaimedLength(opening);
        return Symbols(length) > llrs.Length ? [] : [.. opening, .. DecodeWord(llrs[OpeningSymbols..], (int)length - Preamble.FieldBytes)];
    }

    private void EncodeWord(ReadOnlySpan<byte> bytes, Span<byte> symbols)
    {
        byte[] bits = new byte[8 * bytes.Length];
        Bits.Unpack(bytes, bits);
        for (int copy = 0; copy < repeats; copy++)
        {
            code.Encode(bits, symbols[(copy * code.SymbolsFor(bits.Length))..]);
        }
    }

    private byte[] DecodeWord(ReadOnlySpan<float> llrs, int count)
    {
        float[] combined = new float[code.SymbolsFor(8 * count)];
        for (int copy = 0; copy < repeats; copy++)
        {
            TensorPrimitives.Add(combined, llrs.Slice(copy * combined.Length, combined.Length), combined);
        }

        (byte[] bits, byte[] bytes) = (new byte[8 * count], new byte[count]);
        new ViterbiDecoder(code).Decode(combined, bits);
        Bits.Pack(bits, bytes);
        return bytes;
    }
}
