using System.Buffers.Binary;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>A codestream of which some runs of bytes are known to be lost. Those are 0. Any more may be lost after its end.</summary>
internal sealed record HoledCodestream(byte[] Bytes, bool[] IsLost)
{
    private const int TileMarkerBytes = 12;

    // An SOT marker segment and an SOD marker.
    private const int BareTileHeaderBytes = TileMarkerBytes + sizeof(Marker);

    /// <summary>Null unless all of it came.</summary>
    public byte[]? MainHeader =>
        MainHeaderLength(Bytes.AsSpan(0, IsLost.AsSpan().IndexOf(true) is >= 0 and int hole ? hole : Bytes.Length)) is > 0 and int length
            ? Bytes[..length]
            : null;

    /// <summary>Up to the first SOT marker, or to the end if a marker segment ends just there. 0 if the bytes end inside one.</summary>
    public static int MainHeaderLength(ReadOnlySpan<byte> start)
    {
        int position = sizeof(Marker);
        while (position + 4 <= start.Length && !start[position..].StartsWith(TilePart.Signature))
        {
            bool isBare = (Marker)BinaryPrimitives.ReadUInt16BigEndian(start[position..]) is >= Marker.FirstBare and <= Marker.LastBare;
            position += sizeof(Marker) + (isBare ? 0 : BinaryPrimitives.ReadUInt16BigEndian(start[(position + 2)..]));
        }

        return HeaderSettings.IsCodestream(start) && (position == start.Length || position + 4 <= start.Length) ? position : 0;
    }

    /// <summary>The same under a main header, and with each lost tile header that can be inferred.</summary>
    /// <param name="mainHeader">Its own, or an earlier frame's.</param>
    /// <returns>Null if what came shows that it had another.</returns>
    /// <exception cref="Core.InvalidInputException">The header's SIZ marker segment is damaged.</exception>
    public HoledCodestream? Under(byte[] mainHeader)
    {
        byte[] start = [.. mainHeader, .. TilePart.Signature];
        if (Bytes.Length < start.Length || Enumerable.Range(0, start.Length).Any(at => !IsLost[at] && Bytes[at] != start[at]))
        {
            return null;
        }

        var mended = new HoledCodestream([.. Bytes], [.. IsLost]);
        start.CopyTo(mended.Bytes, 0);
        mended.IsLost.AsSpan(0, mainHeader.Length).Clear();
        ImageGrid grid = SegmentFields.Size(new ByteReader(mainHeader) { Position = HeaderSettings.Signature.Length }.Segment());
        mended.MendTileHeaders(mainHeader.Length, grid.Tiles);
        return mended;
    }

    // Where each tile has one part and they come in order, a gap between two tiles that are two apart can only be the tile between.
    private void MendTileHeaders(int position, int tiles)
    {
        for (int expected = 0; position + BareTileHeaderBytes <= Bytes.Length;)
        {
            if (PartAt(position) is { } part)
            {
                if (part.Number > 0 || part.Count > 1 || part.End <= position || part.End > Bytes.Length)
                {
                    return;
                }

                position = (int)part.End;
                expected = part.Tile + 1;
                continue;
            }

            int next = NextPart(position + 1);
            bool isOnlyTile = PartAt(next) is { } after ? after is { Number: 0 } && after.Tile == expected + 1 : tiles == expected + 1;
            if (isOnlyTile && !IsLost.AsSpan(position, BareTileHeaderBytes).Contains(false))
            {
                WriteTileHeader(position, expected, next - position);
            }

            position = next;
        }
    }

    private void WriteTileHeader(int position, int tile, int length)
    {
        Span<byte> header = Bytes.AsSpan(position, BareTileHeaderBytes);
        TilePart.Signature.CopyTo(header);
        BinaryPrimitives.WriteUInt16BigEndian(header[4..], (ushort)tile);
        BinaryPrimitives.WriteInt32BigEndian(header[6..], position + length == Bytes.Length ? 0 : length);
        BinaryPrimitives.WriteUInt16BigEndian(header[TileMarkerBytes..], (ushort)Marker.StartOfData);
        IsLost.AsSpan(position, BareTileHeaderBytes).Clear();
    }

    private TilePart? PartAt(int position) =>
        position + TileMarkerBytes <= Bytes.Length
        && Bytes.AsSpan(position).StartsWith(TilePart.Signature)
        && !IsLost.AsSpan(position, TileMarkerBytes).Contains(true)
            ? TilePart.Read(new ByteReader(Bytes) { Position = position + sizeof(Marker) })
            : null;

    private int NextPart(int from)
    {
        while (Bytes.AsSpan(from).IndexOf(TilePart.Signature) is >= 0 and int distance)
        {
            if (PartAt(from + distance) is not null)
            {
                return from + distance;
            }

            from += distance + 1;
        }

        return Bytes.Length;
    }
}

internal static class Holes
{
    /// <summary>How many bytes of a run come before the first that is lost. An empty mask has none lost.</summary>
    public static int SoundBytes(this ReadOnlyMemory<bool> isLost, int start, int length) =>
        start < isLost.Length && isLost.Span[start..Math.Min(isLost.Length, start + length)].IndexOf(true) is >= 0 and int hole
            ? hole
            : length;

    public static bool Touch(this ReadOnlyMemory<bool> isLost, int start, int end) => isLost.SoundBytes(start, end - start) < end - start;
}
