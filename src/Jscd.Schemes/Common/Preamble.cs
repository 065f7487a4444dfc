using System.Buffers.Binary;
using System.IO.Hashing;

namespace Jscd.Schemes.Common;

/// <summary>
/// What a receiver must have before it can place any pass data. As bytes: the length of the headers, the length of
/// the pass data, the headers, and a CRC-32 of all three. Numbers take four bytes, least significant first.
/// </summary>
internal sealed record Preamble(byte[] Headers, int DataLength)
{
    public const int FieldBytes = 4;
    public const int OverheadBytes = 3 * FieldBytes;

    /// <summary>The length of a whole preamble, as its first bytes claim it.</summary>
    public static long ClaimedLength(ReadOnlySpan<byte> start) => OverheadBytes + (long)BinaryPrimitives.ReadUInt32LittleEndian(start);

    /// <returns>Null if the bytes are damaged.</returns>
    public static Preamble? Parse(ReadOnlySpan<byte> bytes)
    {
        bool isSound =
            bytes.Length >= OverheadBytes
            && ClaimedLength(bytes) == bytes.Length
            && Crc32.HashToUInt32(bytes[..^FieldBytes]) == BinaryPrimitives.ReadUInt32LittleEndian(bytes[^FieldBytes..]);
        return isSound
            ? new Preamble([.. bytes[(2 * FieldBytes)..^FieldBytes]], BinaryPrimitives.ReadInt32LittleEndian(bytes[FieldBytes..]))
            : null;
    }

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[OverheadBytes + Headers.Length];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, Headers.Length);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(FieldBytes), DataLength);
        Headers.CopyTo(bytes, 2 * FieldBytes);
        Crc32.Hash(bytes.AsSpan(..^FieldBytes), bytes.AsSpan(^FieldBytes..));
        return bytes;
    }
}
