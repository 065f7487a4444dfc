using System.Net;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Jscd.Rtp.Captures;

/// <summary>Writes datagrams to a pcap file, as if over Ethernet from one loopback port to another. The stream stays the caller's.</summary>
internal sealed class PcapWriter
{
    private const int RecordBytes = 16;
    private const int EthernetBytes = 14;
    private const int SnapBytes = 1 << 18;
    private const int SourcePort = 5006;

    private readonly Stream _file;

    public PcapWriter(Stream file)
    {
        _file = file;
        Span<byte> header = stackalloc byte[24];
        WriteUInt32LittleEndian(header, PcapReader.MicrosecondMagic);
        WriteUInt16LittleEndian(header[4..], 2);
        WriteUInt16LittleEndian(header[6..], 4);
        WriteInt32LittleEndian(header[16..], SnapBytes);
        WriteInt32LittleEndian(header[20..], LinkLayers.Ethernet);
        file.Write(header);
    }

    public static IPEndPoint Destination { get; } = new(IPAddress.Loopback, 5004);

    public void Write(double unixMs, ReadOnlySpan<byte> datagram)
    {
        Span<byte> headers = stackalloc byte[RecordBytes + EthernetBytes + LinkLayers.IPv4HeaderBytes + LinkLayers.UdpHeaderBytes];
        (long seconds, long microseconds) = Math.DivRem((long)(1000 * unixMs), 1_000_000);
        WriteUInt32LittleEndian(headers, (uint)seconds);
        WriteUInt32LittleEndian(headers[4..], (uint)microseconds);
        WriteInt32LittleEndian(headers[8..], headers.Length - RecordBytes + datagram.Length);
        headers[8..12].CopyTo(headers[12..]);
        WriteUInt16BigEndian(headers[(RecordBytes + EthernetBytes - 2)..], LinkLayers.IPv4);
        WriteIPv4(headers.Slice(RecordBytes + EthernetBytes, LinkLayers.IPv4HeaderBytes), LinkLayers.UdpHeaderBytes + datagram.Length);

        // A UDP checksum of 0 is none.
        Span<byte> udp = headers[^LinkLayers.UdpHeaderBytes..];
        WriteUInt16BigEndian(udp, SourcePort);
        WriteUInt16BigEndian(udp[2..], (ushort)Destination.Port);
        WriteUInt16BigEndian(udp[4..], (ushort)(udp.Length + datagram.Length));
        _file.Write(headers);
        _file.Write(datagram);
    }

    private static void WriteIPv4(Span<byte> header, int payloadBytes)
    {
        ((ReadOnlySpan<byte>)[0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, LinkLayers.Udp, 0, 0, 127, 0, 0, 1, 127, 0, 0, 1]).CopyTo(header);
        WriteUInt16BigEndian(header[2..], (ushort)(header.Length + payloadBytes));
        int sum = 0;
        for (int at = 0; at < header.Length; at += 2)
        {
            sum += ReadUInt16BigEndian(header[at..]);
            sum = (sum & 0xFFFF) + (sum >> 16);
        }

        WriteUInt16BigEndian(header[10..], (ushort)~sum);
    }
}
