using Jscd.Imaging;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>A component's samples, and the columns and rows of the reference grid from each to the next.</summary>
internal readonly record struct ComponentFormat(int BitDepth, bool IsSigned, int Across, int Down);

/// <summary>The SIZ marker segment: where the picture, its tiles and its components lie on the reference grid (B.2, B.3).</summary>
internal sealed record ImageGrid(Area Image, Area FirstTile, ComponentFormat[] Components)
{
    public long TilesAcross => ((Image.Right - FirstTile.Left - 1) / (FirstTile.Right - FirstTile.Left)) + 1;

    public long TilesDown => ((Image.Bottom - FirstTile.Top - 1) / (FirstTile.Bottom - FirstTile.Top)) + 1;

    public int Tiles => (int)(TilesAcross * TilesDown);

    /// <summary>One tile at the origin.</summary>
    public static ImageGrid Of(PictureFormat format)
    {
        var whole = new Area(0, 0, format.Width, format.Height);
        IEnumerable<(int Across, int Down)> steps = Enumerable.Range(0, format.Channels).Select(format.Subsampling);
        return new ImageGrid(whole, whole, [.. steps.Select(step => new ComponentFormat(format.BitDepth, false, step.Across, step.Down))]);
    }

    public Area TileArea(int tile)
    {
        (long width, long height) = (FirstTile.Right - FirstTile.Left, FirstTile.Bottom - FirstTile.Top);
        (long left, long top) = (FirstTile.Left + (tile % TilesAcross * width), FirstTile.Top + (tile / TilesAcross * height));
        return Image.Within(new Area(left, top, left + width, top + height));
    }

    /// <summary>A component's own samples within an area of the reference grid.</summary>
    public Area SamplesIn(Area area, int component) => area.Subsampled(Components[component].Across, Components[component].Down);

    /// <summary>Null where <see cref="PlainFormat"/> would refuse.</summary>
    public PictureFormat? TryPlainFormat()
    {
        try
        {
            return PlainFormat();
        }
        catch (Core.InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>The picture whose planes are these components as they stand.</summary>
    /// <exception cref="Core.InvalidInputException">There is none. The message names the feature.</exception>
    public PictureFormat PlainFormat()
    {
        Refusal.OnLinkIf(Components.Length is not (1 or 3), $"{Components.Length} components");
        Refusal.OnLinkIf(Components.Any(component => component.IsSigned), "signed samples");
        Refusal.OnLinkIf(Components.Any(component => component.BitDepth != Components[0].BitDepth), "components of different depths");

        // A codestream names no colour space. Subsampled components are taken for sYCC, as other decoders take them.
        Chroma chroma = Array.ConvertAll(Components, component => (component.Across, component.Down)) switch
        {
            [(1, 1)] or [(1, 1), (1, 1), (1, 1)] => Chroma.None,
            [(1, 1), (2, 1), (2, 1)] when Image is { Left: 0, Top: 0 } => Chroma.YCbCr422,
            [(1, 1), (2, 2), (2, 2)] when Image is { Left: 0, Top: 0 } => Chroma.YCbCr420,
            _ => throw Refusal.OnLink("subsampled components"),
        };
        return new PictureFormat(Image.Width, Image.Height, Components.Length, Components[0].BitDepth, chroma, isFullRange: true);
    }
}
