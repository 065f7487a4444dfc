using System.Net;
using Jscd.Core;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Jscd.Rtp.Captures;

/// <summary>A UDP datagram from a capture.</summary>
/// <param name="UnixMs">When it was captured.</param>
/// <param name="From">Its source.</param>
/// <param name="Bytes">Empty if the capture has only a part of it, which the snap length or IP fragmentation can cause.</param>
internal sealed record CapturedDatagram(double UnixMs, IPEndPoint From, ReadOnlyMemory<byte> Bytes);

/// <summary>Finds the UDP datagram in a captured frame.</summary>
internal static class LinkLayers
{
    public const int Ethernet = 1;
    public const int Udp = 17;
    public const int UdpHeaderBytes = 8;
    public const int IPv4HeaderBytes = 20;
    public const int IPv4 = 0x0800;

    private const int IPv6 = 0x86DD;
    private const int IPv6HeaderBytes = 40;

    /// <returns>Null if it holds something else.</returns>
    /// <exception cref="InvalidInputException">The link type is unknown.</exception>
    public static CapturedDatagram? Unwrap(int linkType, double unixMs, ReadOnlyMemory<byte> frame)
    {
        int start = linkType switch
        {
            0 or 108 => 4,
            12 or 14 or 101 or 228 or 229 => 0,
            Ethernet => AfterType(frame.Span, typeAt: 12, start: 14),
            113 => AfterType(frame.Span, typeAt: 14, start: 16),
            276 => AfterType(frame.Span, typeAt: 0, start: 20),
            _ => throw new InvalidInputException(
                $"the capture has link type {linkType}; the known ones are Ethernet, Linux cooked (1 and 2), loopback and raw IP"
            ),
        };
        if (frame.Length - start < IPv4HeaderBytes)
        {
            return null;
        }

        ReadOnlySpan<byte> ip = frame.Span[start..];
        bool isFirstFragment = (ReadUInt16BigEndian(ip[6..]) & 0x1FFF) == 0;
        return (ip[0] >> 4) switch
        {
            4 when ip[9] == Udp && isFirstFragment => Datagram(unixMs, ip[12..16], frame[start..], 4 * (ip[0] & 0x0F)),
            6 when ip[6] == Udp && ip.Length >= IPv6HeaderBytes => Datagram(unixMs, ip[8..24], frame[start..], IPv6HeaderBytes),
            _ => null,
        };
    }

    // Steps over VLAN tags. What is not IP starts at the frame's end.
    private static int AfterType(ReadOnlySpan<byte> frame, int typeAt, int start)
    {
        for (; start <= frame.Length; typeAt = start + 2, start += 4)
        {
            int type = ReadUInt16BigEndian(frame[typeAt..]);
            if (type is not (0x8100 or 0x88A8))
            {
                return type is IPv4 or IPv6 ? start : frame.Length;
            }
        }

        return frame.Length;
    }

    private static CapturedDatagram? Datagram(double unixMs, ReadOnlySpan<byte> address, ReadOnlyMemory<byte> ip, int start)
    {
        if (start + UdpHeaderBytes > ip.Length)
        {
            return null;
        }

        ReadOnlyMemory<byte> udp = ip[start..];
        var from = new IPEndPoint(new IPAddress(address), ReadUInt16BigEndian(udp.Span));
        int length = ReadUInt16BigEndian(udp.Span[4..]);
        return new CapturedDatagram(unixMs, from, length >= UdpHeaderBytes && length <= udp.Length ? udp[UdpHeaderBytes..length] : default);
    }
}
