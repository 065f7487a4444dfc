using Jscd.Core;
using Jscd.Fec.Convolutional;

namespace Jscd.Schemes.Convolutional;

/// <summary>How a scheme cuts a frame's data: the bytes of each segment in turn, which add up to the data's length.</summary>
internal delegate int[] SegmentRule(byte[] headers, int dataBytes);

/// <summary>A run of a frame's data that is interleaved and coded by itself. Its symbols are counted from the data's first.</summary>
internal sealed record Segment(int FirstByte, int Bytes, int FirstSymbol, int Symbols, Interleaver Interleaver)
{
    public int Bits => 8 * Bytes;
}

/// <summary>The segments of one frame.</summary>
internal sealed class SegmentLayout
{
    /// <param name="code">The code of every segment.</param>
    /// <param name="lengths">In bytes.</param>
    /// <param name="interleaverSeed">Null leaves the bits in their order.</param>
    public SegmentLayout(ConvolutionalCode code, int[] lengths, ulong? interleaverSeed)
    {
        var seeds = new SplitMix(interleaverSeed ?? 0);
        Segments = new Segment[lengths.Length];
        for (int i = 0; i < lengths.Length; i++)
        {
            int bits = 8 * lengths[i];
            Interleaver interleaver = interleaverSeed is null ? Interleaver.Identity(bits) : Interleaver.Random(bits, seeds.Next());
            Segments[i] = new Segment(Bytes, lengths[i], Symbols, code.SymbolsFor(bits), interleaver);
            (Bytes, Symbols, MostBits) = (Bytes + lengths[i], Symbols + code.SymbolsFor(bits), Math.Max(MostBits, bits));
        }
    }

    public Segment[] Segments { get; }

    public int Bytes { get; }

    public int Symbols { get; }

    /// <summary>The length of the longest segment.</summary>
    public int MostBits { get; }
}
