using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Plain;

/// <summary>A picture that is put together from a codestream's tiles, over a background.</summary>
internal sealed class Mosaic(ImageGrid grid, Picture background)
{
    private readonly ushort[][] _planes =
    [
        .. Enumerable.Range(0, background.Channels).Select(channel => background.GetPlane(channel).ToArray()),
    ];

    /// <summary>Take it once every tile has been laid.</summary>
    public Picture Picture => new(background.Format, _planes);

    /// <summary>One tile's samples. Its format has the size of the first plane, which the others match only if the tile is aligned.</summary>
    public static Picture Cut(Picture whole, ImageGrid grid, int tile)
    {
        if (grid.Tiles == 1)
        {
            return whole;
        }

        Area area = grid.TileArea(tile);
        var format = new PictureFormat(area.Width, area.Height, whole.Channels, whole.BitDepth, whole.Format.Chroma, isFullRange: true);
        ushort[][] planes = format.NewPlanes();
        foreach ((int channel, int inWhole, int inTile, int length) in RowsOf(grid, tile))
        {
            whole.GetPlane(channel).Slice(inWhole, length).CopyTo(planes[channel].AsSpan(inTile));
        }

        return new Picture(format, planes);
    }

    public void Lay(int tile, Picture part)
    {
        foreach ((int channel, int inWhole, int inTile, int length) in RowsOf(grid, tile))
        {
            part.GetPlane(channel).Slice(inTile, length).CopyTo(_planes[channel].AsSpan(inWhole));
        }
    }

    private static IEnumerable<(int Channel, int InWhole, int InTile, int Length)> RowsOf(ImageGrid grid, int tile) =>
        from channel in Enumerable.Range(0, grid.Components.Length)
        let whole = grid.SamplesIn(grid.Image, channel)
        let part = grid.SamplesIn(grid.TileArea(tile), channel)
        from row in Enumerable.Range(0, part.Height)
        select (channel, (int)(((part.Top - whole.Top + row) * whole.Width) + part.Left - whole.Left), row * part.Width, part.Width);
}
