using Jscd.Core;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Jscd.Rtp.Captures;

/// <summary>Reads the UDP datagrams of a pcap or pcapng file, in either byte order, one at a time.</summary>
/// <param name="file">Need not seek.</param>
/// <param name="warn">Is told if the file ends in mid-record, as that of an interrupted capture does.</param>
internal sealed class PcapReader(Stream file, Action<string> warn)
{
    public const uint MicrosecondMagic = 0xA1B2_C3D4;

    private const uint NanosecondMagic = 0xA1B2_3C4D;
    private const uint SectionBlock = 0x0A0D_0D0A;
    private const uint ByteOrderMagic = 0x1A2B_3C4D;
    private const int InterfaceBlock = 1;
    private const int SimplePacketBlock = 3;
    private const int PacketBlock = 6;
    private const int ResolutionOption = 9;
    private const int MostRecordBytes = 1 << 24;

    private readonly List<(int LinkType, double UnitMs)> _interfaces = [];
    private bool _isBigEndian;
    private double _latestMs;

    /// <exception cref="InvalidInputException">It is no capture, is damaged, or has an unknown link type.</exception>
    public IEnumerable<CapturedDatagram> Datagrams()
    {
        byte[] magic = new byte[4];
        file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        _isBigEndian = ReadUInt32BigEndian(magic) is MicrosecondMagic or NanosecondMagic;
        IEnumerable<CapturedDatagram?> records = Word(magic, 0) switch
        {
            MicrosecondMagic => Records(unitMs: 1e-3),
            NanosecondMagic => Records(unitMs: 1e-6),
            SectionBlock => Blocks(magic),
            _ => throw new InvalidInputException("not a pcap or pcapng file"),
        };
        return records.OfType<CapturedDatagram>();
    }

    private static InvalidInputException Damaged(string cause) => new($"the capture is damaged: {cause}");

    private IEnumerable<CapturedDatagram?> Records(double unitMs)
    {
        int linkType = (ushort)Word(Take(20) ?? throw Damaged("its header is cut short"), 16);
        while (Take(16, mayEnd: true) is { } record && Take(Word(record, 8)) is { } frame)
        {
            yield return LinkLayers.Unwrap(linkType, (1000.0 * Word(record, 0)) + (unitMs * Word(record, 4)), frame);
        }
    }

    // Every block has at least three words, and in a section's the third gives the byte order of the second.
    private IEnumerable<CapturedDatagram?> Blocks(byte[] magic)
    {
        for (byte[]? start = Take(8) is { } rest ? [.. magic, .. rest] : null; start is not null; start = Take(12, mayEnd: true))
        {
            if (Word(start, 0) == SectionBlock)
            {
                _isBigEndian = ReadUInt32BigEndian(start.AsSpan(8)) == ByteOrderMagic;
                _interfaces.Clear();
            }

            uint length = Word(start, 4);
            if (Take(length >= 12 && length % 4 == 0 ? length - 12 : throw Damaged($"a block has {length} bytes")) is not { } more)
            {
                break;
            }

            byte[] body = [.. start.AsSpan(8), .. more];
            yield return Read(Word(start, 0), body.AsMemory(..^4));
        }
    }

    private CapturedDatagram? Read(uint type, ReadOnlyMemory<byte> body)
    {
        ReadOnlySpan<byte> fields = body.Span;
        switch (type)
        {
            case InterfaceBlock when fields.Length >= 8 && _interfaces.Count < ushort.MaxValue:
                _interfaces.Add((Half(fields, 0), UnitMsOf(fields[8..])));
                return null;
            case PacketBlock when fields.Length >= 20 && Word(fields, 0) < _interfaces.Count && Word(fields, 12) <= fields.Length - 20:
                (int linkType, double unitMs) = _interfaces[(int)Word(fields, 0)];
                _latestMs = unitMs * (((ulong)Word(fields, 4) << 32) | Word(fields, 8));
                return LinkLayers.Unwrap(linkType, _latestMs, body.Slice(20, (int)Word(fields, 12)));
            case SimplePacketBlock when fields.Length >= 4 && _interfaces.Count > 0:
                return LinkLayers.Unwrap(_interfaces[0].LinkType, _latestMs, body[4..]);
            case InterfaceBlock or PacketBlock or SimplePacketBlock:
                throw Damaged("a block is too short, or names no interface");
            default:
                return null;
        }
    }

    private double UnitMsOf(ReadOnlySpan<byte> options)
    {
        for (int at = 0; at + 4 < options.Length; at += 4 + ((Half(options, at + 2) + 3) & ~3))
        {
            if (Half(options, at) == ResolutionOption)
            {
                return 1000 * Math.Pow(options[at + 4] < 0x80 ? 10 : 2, -(options[at + 4] & 0x7F));
            }
        }

        return 1e-3;
    }

    private byte[]? Take(uint count, bool mayEnd = false)
    {
        byte[] bytes = new byte[count <= MostRecordBytes ? count : throw Damaged($"a record has {count} bytes")];
        int read = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (read < count && (read > 0 || !mayEnd))
        {
            warn("the capture is cut short, so its last packet is left out");
        }

        return read == count ? bytes : null;
    }

    private uint Word(ReadOnlySpan<byte> bytes, int at) =>
        _isBigEndian ? ReadUInt32BigEndian(bytes[at..]) : ReadUInt32LittleEndian(bytes[at..]);

    private int Half(ReadOnlySpan<byte> bytes, int at) =>
        _isBigEndian ? ReadUInt16BigEndian(bytes[at..]) : ReadUInt16LittleEndian(bytes[at..]);
}
