using Jscd.Imaging;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>The headers before the first packet, and where the packets lie. The end may be past that of a file that is cut short.</summary>
internal sealed record MainHeader(
    ImageGrid Grid,
    PictureFormat Format,
    TileStyle Tile,
    Quantisation[] Quantisations,
    int PacketsStart,
    long PacketsEnd
)
{
    public CodingStyle Style => Tile.Coding;

    public TileLayout LayOut() => new(Grid, 0, Tile, new Limits());
}

/// <summary>Reads the headers of a codestream that a link can carry: a plain picture, with all its packets in one run.</summary>
internal static class MainHeaderReader
{
    public static MainHeader Read(ReadOnlyMemory<byte> codestream)
    {
        var reader = new ByteReader(codestream);
        var main = HeaderSettings.ReadMain(reader);
        Refusal.OnLinkIf(main.Grid.Tiles > 1, "more than one tile");
        PictureFormat format = main.Grid.PlainFormat();
        var part = TilePart.Read(reader);
        var own = new HeaderSettings(main.Grid);
        own.ReadThrough(reader, Marker.StartOfData);
        Refusal.DamagedIf(part.Tile != 0 || part.End < reader.Position, "its SOT marker segment is wrong");
        bool isFollowed = part.End < codestream.Length && codestream.Span[(int)part.End..] is [0xFF, 0x90, ..];
        Refusal.OnLinkIf(part.Number != 0 || part.Count > 1 || isFollowed, "more than one tile-part");
        Refusal.OnLinkIf((main.PackedHeaders ?? own.PackedHeaders) is not null, "packed packet headers");
        (TileStyle style, Quantisation[] quantisations) = own.Over(main);
        return new MainHeader(main.Grid, format, style, quantisations, reader.Position, part.End);
    }
}
