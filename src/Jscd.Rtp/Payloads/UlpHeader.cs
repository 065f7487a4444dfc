using Jscd.Core;
using Jscd.Imaging;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Jscd.Rtp.Payloads;

/// <summary>What goes before each row of a Reed-Solomon matrix in RTP. docs/rtp.md lists its bytes.</summary>
internal readonly record struct UlpHeader(int Rows, PictureFormat Format, bool IsFirst)
{
    public const int Bytes = 8;

    // No RFC 5371 payload starts with two set bits. The other six are the version.
    private const byte FirstVersion = 0b1100_0001;

    /// <summary>A frame's payloads, from the packets of its matrices.</summary>
    public static byte[][] Prefix(byte[][] packets, int rows, PictureFormat format)
    {
        if (Math.Max(format.Width, format.Height) > ushort.MaxValue)
        {
            throw new InvalidInputException($"the ulp payload takes at most {ushort.MaxValue} pixels a side, and the input is {format}");
        }

        return [.. packets.Select((packet, place) => new UlpHeader(rows, format, IsFirst: place == 0).With(packet))];
    }

    public static UlpHeader? TryParse(ReadOnlySpan<byte> payload) =>
        payload is [FirstVersion, > 0 and var rows, var colour, var flags, _, _, _, _, _, ..]
        && ColourByte.ToFormat(colour, ReadUInt16BigEndian(payload[4..]), ReadUInt16BigEndian(payload[6..])) is { } format
            ? new UlpHeader(rows, format, (flags & 1) != 0)
            : null;

    public byte[] With(ReadOnlySpan<byte> row)
    {
        byte[] payload = [FirstVersion, (byte)Rows, ColourByte.Of(Format), (byte)(IsFirst ? 1 : 0), 0, 0, 0, 0, .. row];
        WriteUInt16BigEndian(payload.AsSpan(4), (ushort)Format.Width);
        WriteUInt16BigEndian(payload.AsSpan(6), (ushort)Format.Height);
        return payload;
    }
}
