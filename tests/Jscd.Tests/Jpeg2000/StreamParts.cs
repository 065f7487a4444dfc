using System.Buffers.Binary;
using System.Text;

namespace Jscd.Tests.Jpeg2000;

internal sealed record MarkerSegment(int Marker, byte[] Fields)
{
    public const int Siz = 0x51,
        Cod = 0x52,
        Coc = 0x53,
        Qcd = 0x5C,
        Qcc = 0x5D,
        Rgn = 0x5E,
        Poc = 0x5F,
        Ppm = 0x60,
        Ppt = 0x61,
        Sot = 0x90;

    public byte[] Bytes => [0xFF, (byte)Marker, .. BigEndian.U16(Fields.Length + 2), .. Fields];
}

internal sealed record TilePartBytes(int Tile, int Number, List<MarkerSegment> Header, byte[] Body);

/// <summary>A codestream taken apart, so that tests can give it features that no encoder at hand writes.</summary>
internal sealed class StreamParts
{
    public StreamParts(byte[] stream)
    {
        var position = 2;
        List<MarkerSegment> SegmentsBefore(int marker)
        {
            List<MarkerSegment> segments = [];
            while (stream[position + 1] != marker)
            {
                var end = position + 2 + BinaryPrimitives.ReadUInt16BigEndian(stream.AsSpan(position + 2));
                segments.Add(new MarkerSegment(stream[position + 1], stream[(position + 4)..end]));
                position = end;
            }

            return segments;
        }

        Main = SegmentsBefore(MarkerSegment.Sot);
        while (stream[position + 1] == MarkerSegment.Sot)
        {
            var end = position + BinaryPrimitives.ReadInt32BigEndian(stream.AsSpan(position + 6));
            var header = SegmentsBefore(0x93);
            Parts.Add(
                new TilePartBytes(
                    (header[0].Fields[0] << 8) | header[0].Fields[1],
                    header[0].Fields[6],
                    header[1..],
                    stream[(position + 2)..end]
                )
            );
            position = end;
        }
    }

    public List<MarkerSegment> Main { get; }

    public List<TilePartBytes> Parts { get; } = [];

    /// <summary>The fields of a segment of the main header, to be changed in place.</summary>
    public byte[] this[int marker] => Main.Single(segment => segment.Marker == marker).Fields;

    public byte[] Join() => [0xFF, 0x4F, .. Main.SelectMany(segment => segment.Bytes), .. Parts.SelectMany(Join), 0xFF, 0xD9];

    /// <summary>Moves the packet headers to PPM or PPT segments, in short pieces. The stream must have SOP and EPH.</summary>
    public StreamParts WithPackedHeaders(bool inMain)
    {
        static IEnumerable<MarkerSegment> Pieces(int marker, IEnumerable<byte> bytes, int size, int first) =>
            bytes.Chunk(size).Select((piece, number) => new MarkerSegment(marker, [(byte)(first + number), .. piece]));
        List<byte> all = [];
        for (var i = 0; i < Parts.Count; i++)
        {
            List<byte> headers = [],
                bodies = [];
            for (var rest = Parts[i].Body.AsSpan(); !rest.IsEmpty;)
            {
                var headerEnd = 6 + rest[6..].IndexOf<byte>([0xFF, 0x92]) + 2;
                var end = rest[headerEnd..].IndexOf<byte>([0xFF, 0x91]) is >= 0 and var next ? headerEnd + next : rest.Length;
                headers.AddRange(rest[6..headerEnd]);
                bodies.AddRange([.. rest[..6], .. rest[headerEnd..end]]);
                rest = rest[end..];
            }

            var before = Parts.Take(i).Where(part => part.Tile == Parts[i].Tile).Sum(part => part.Header.Count);
            Parts[i] = Parts[i] with { Body = [.. bodies] };
            Parts[i].Header.AddRange(inMain ? [] : Pieces(MarkerSegment.Ppt, headers, 50, before));
            all.AddRange([.. BigEndian.U32(headers.Count), .. headers]);
        }

        Main.AddRange(inMain ? Pieces(MarkerSegment.Ppm, all, 1001, 0) : []);
        return this;
    }

    private static byte[] Join(TilePartBytes part)
    {
        byte[] rest = [.. part.Header.SelectMany(segment => segment.Bytes), 0xFF, 0x93, .. part.Body];
        return
        [
            .. new MarkerSegment(
                MarkerSegment.Sot,
                [.. BigEndian.U16(part.Tile), .. BigEndian.U32(12 + rest.Length), (byte)part.Number, 0]
            ).Bytes,
            .. rest,
        ];
    }
}

/// <summary>Big-endian fields, and the boxes of JP2.</summary>
internal static class BigEndian
{
    public static byte[] U16(params int[] values) => [.. values.SelectMany(value => new[] { (byte)(value >> 8), (byte)value })];

    public static byte[] U32(params int[] values) => [.. values.SelectMany(value => U16(value >> 16, value))];

    public static byte[] Box(string type, byte[] content) => [.. U32(8 + content.Length), .. Encoding.ASCII.GetBytes(type), .. content];

    public static byte[] ColourBox(int space) => Box("colr", [1, 0, 0, .. U32(space)]);

    /// <summary>Wraps a codestream that starts at the origin.</summary>
    public static byte[] Jp2(byte[] codestream, params byte[][] headerBoxes) =>
        [
            .. Box("jP  ", [13, 10, 0x87, 10]),
            .. Box("ftyp", [.. "jp2 "u8, 0, 0, 0, 0, .. "jp2 "u8]),
            .. Box(
                "jp2h",
                [
                    .. Box("ihdr", [.. codestream[12..16], .. codestream[8..12], .. codestream[40..43], 7, 0, 0]),
                    .. headerBoxes.SelectMany(box => box),
                ]
            ),
            .. Box("jp2c", codestream),
        ];
}
