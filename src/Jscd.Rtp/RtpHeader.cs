using static System.Buffers.Binary.BinaryPrimitives;

namespace Jscd.Rtp;

/// <summary>The fixed header of an RTP packet (RFC 3550). The marker is set on a frame's last packet.</summary>
internal readonly record struct RtpHeader(int PayloadType, bool Marker, ushort Sequence, uint Timestamp, uint Ssrc)
{
    public const int Bytes = 12;
    public const int TicksPerMs = 90;
    public const int Version = 2;

    /// <summary>What fits a UDP datagram over IPv4.</summary>
    public const int MostPacketBytes = 65_507;

    /// <summary>RTCP that shares a port with RTP is told by its second byte (RFC 5761).</summary>
    public static bool IsControl(ReadOnlySpan<byte> datagram) => datagram is [var first, >= 192 and <= 223, ..] && first >> 6 == Version;

    /// <summary>Steps over any contributing sources, extension and padding.</summary>
    public static bool TryParse(ReadOnlySpan<byte> datagram, out RtpHeader header, out ReadOnlySpan<byte> payload)
    {
        header = default;
        payload = default;
        if (datagram.Length < Bytes || datagram[0] >> 6 != Version || IsControl(datagram))
        {
            return false;
        }

        int start = Bytes + (4 * (datagram[0] & 0x0F));
        if ((datagram[0] & 0x10) != 0)
        {
            start += start + 4 <= datagram.Length ? 4 + (4 * ReadUInt16BigEndian(datagram[(start + 2)..])) : 4;
        }

        int end = datagram.Length - ((datagram[0] & 0x20) != 0 ? datagram[^1] : 0);
        if (start > end)
        {
            return false;
        }

        header = new RtpHeader(
            datagram[1] & 0x7F,
            datagram[1] >= 0x80,
            ReadUInt16BigEndian(datagram[2..]),
            ReadUInt32BigEndian(datagram[4..]),
            ReadUInt32BigEndian(datagram[8..])
        );
        payload = datagram[start..end];
        return true;
    }

    /// <summary>The count nearest to a known one that ends in these 16 bits.</summary>
    public static long Unwrap(ushort sequence, long near) => near + (short)(sequence - (ushort)near);

    /// <summary>The same for a timestamp's 32.</summary>
    public static long UnwrapTicks(uint timestamp, long near) => near + (int)(timestamp - (uint)near);

    /// <summary>A whole packet.</summary>
    public byte[] With(ReadOnlySpan<byte> payload)
    {
        byte[] packet = new byte[Bytes + payload.Length];
        packet[0] = Version << 6;
        packet[1] = (byte)((Marker ? 0x80 : 0) | PayloadType);
        WriteUInt16BigEndian(packet.AsSpan(2), Sequence);
        WriteUInt32BigEndian(packet.AsSpan(4), Timestamp);
        WriteUInt32BigEndian(packet.AsSpan(8), Ssrc);
        payload.CopyTo(packet.AsSpan(Bytes));
        return packet;
    }
}
