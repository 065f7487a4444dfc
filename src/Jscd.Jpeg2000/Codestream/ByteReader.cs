using System.Buffers.Binary;
using Jscd.Core;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>Reads the big-endian fields of marker segments and boxes.</summary>
internal sealed class ByteReader(ReadOnlyMemory<byte> bytes)
{
    public int Position { get; set; }

    public int Remaining => bytes.Length - Position;

    public ReadOnlyMemory<byte> Rest => bytes[Position..];

    public int Byte() => Take(1).Span[0];

    public int UInt16() => BinaryPrimitives.ReadUInt16BigEndian(Take(2).Span);

    public long UInt32() => BinaryPrimitives.ReadUInt32BigEndian(Take(4).Span);

    /// <summary>The fields of the marker segment whose length comes next.</summary>
    public ByteReader Segment() => new(Take(UInt16() - 2));

    public ReadOnlyMemory<byte> Take(int count)
    {
        if (count < 0 || count > Remaining)
        {
            throw new InvalidInputException("the JPEG 2000 header is cut short or damaged");
        }

        Position += count;
        return bytes.Slice(Position - count, count);
    }
}
