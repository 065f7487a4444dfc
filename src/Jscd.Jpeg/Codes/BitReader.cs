using Jscd.Core;

namespace Jscd.Jpeg.Codes;

/// <summary>A stretch of a string of bits.</summary>
internal readonly record struct BitRange(int Start, int Length)
{
    public int End => Start + Length;
}

/// <summary>Reads a range of packed bits. Past its end it reads zeros, and <see cref="Remaining"/> goes negative.</summary>
internal ref struct BitReader(ReadOnlySpan<byte> packed, BitRange range)
{
    private readonly ReadOnlySpan<byte> _packed = packed;
    private readonly int _end = range.End;
    private int _position = range.Start;

    public BitReader(ReadOnlySpan<byte> packed)
        : this(packed, new BitRange(0, 8 * packed.Length)) { }

    public readonly int Remaining => _end - _position;

    public int ReadBit() => _position++ < _end ? Bits.At(_packed, _position - 1) : 0;

    public int Read(int count)
    {
        int value = 0;
        for (int i = 0; i < count; i++)
        {
            value = (value << 1) | ReadBit();
        }

        return value;
    }
}
