using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>Bit 0 is set for high-pass across, and bit 1 for high-pass down.</summary>
internal enum Orientation
{
    LL,
    HL,
    LH,
    HH,
}

/// <summary>A subband, placed as in the usual diagram of a wavelet transform, with the coarsest at the top left.</summary>
/// <remarks>
/// The index counts within a component. The level counts decompositions, so the finest is 1. The range bits are R of equation E-4.
/// </remarks>
internal sealed record Subband(int Index, int Level, Orientation Orientation, int RangeBits, int X, int Y, int Width, int Height);

/// <summary>A codeblock, placed in the same diagram as its subband.</summary>
internal readonly record struct Codeblock(int Component, Subband Band, int X, int Y, int Width, int Height)
{
    public BlockShape Shape => new(Width, Height, Band.Orientation);
}

/// <summary>The blocks of one subband in one precinct. Their numbers run on from the first, row by row.</summary>
internal readonly record struct BlockGrid(int FirstBlock, int Columns, int Rows)
{
    public int Count => Columns * Rows;
}

internal sealed record Precinct(int Resolution, BlockGrid[] Grids);

/// <summary>Divides a picture of one tile at the origin into subbands, precincts and codeblocks (B.5 to B.7).</summary>
internal sealed class TileLayout
{
    public const int MaxParts = 1 << 22;

    private readonly List<Subband>[] _bands;
    private readonly List<Codeblock> _blocks = [];
    private readonly List<Precinct> _precincts = [];

    public TileLayout(CodingStyle style)
    {
        Style = style;
        _bands = [.. Enumerable.Range(0, style.Format.Channels).Select(_ => new List<Subband>())];
        for (int resolution = 0; resolution <= style.Levels; resolution++)
        {
            for (int component = 0; component < style.Format.Channels; component++)
            {
                AddPrecincts(component, resolution);
            }
        }
    }

    public CodingStyle Style { get; }

    public IReadOnlyList<Codeblock> Blocks => _blocks;

    /// <summary>In order of resolution, then component, then position.</summary>
    public IReadOnlyList<Precinct> Precincts => _precincts;

    /// <summary>A length after it is halved, rounding up, a number of times.</summary>
    public static int Halved(int length, int times) => (int)((length + (1L << times) - 1) >> times);

    /// <summary>From the coarsest. A subsampled component has the same subbands as the first, only smaller.</summary>
    public IReadOnlyList<Subband> BandsOf(int component) => _bands[component];

    /// <summary>Every packet, in the order of the codestream (B.12.1).</summary>
    public IEnumerable<(int Precinct, int Layer)> Packets()
    {
        IEnumerable<int> precincts = Enumerable.Range(0, _precincts.Count);
        IEnumerable<IEnumerable<int>> outermost =
            Style.Progression == ProgressionOrder.Layer ? [precincts] : precincts.GroupBy(precinct => _precincts[precinct].Resolution);
        return from part in outermost from layer in Enumerable.Range(0, Style.Layers) from precinct in part select (precinct, layer);
    }

    private Subband[] AddBands(List<Subband> bands, PictureFormat plane, int resolution)
    {
        int level = Style.Levels + 1 - Math.Max(resolution, 1);
        int lowWidth = Halved(plane.Width, level),
            lowHeight = Halved(plane.Height, level);
        Orientation[] orientations = resolution == 0 ? [Orientation.LL] : [Orientation.HL, Orientation.LH, Orientation.HH];
        foreach (Orientation orientation in orientations)
        {
            (int x, int width) = ((int)orientation & 1) == 0 ? (0, lowWidth) : (lowWidth, Halved(plane.Width, level - 1) - lowWidth);
            (int y, int height) = ((int)orientation & 2) == 0 ? (0, lowHeight) : (lowHeight, Halved(plane.Height, level - 1) - lowHeight);
            bands.Add(new Subband(bands.Count, level, orientation, plane.BitDepth + int.PopCount((int)orientation), x, y, width, height));
        }

        return [.. bands[^orientations.Length..]];
    }

    private void AddPrecincts(int component, int resolution)
    {
        PictureFormat plane = Style.Format.PlaneFormat(component);
        Subband[] bands = AddBands(_bands[component], plane, resolution);
        SizeLog2 size = Style.PrecinctSizes[resolution];
        int across = Halved(Halved(plane.Width, Style.Levels - resolution), size.Width);
        int down = Halved(Halved(plane.Height, Style.Levels - resolution), size.Height);
        RequireRoomFor(across * down);
        SizeLog2 sizeInBand = resolution == 0 ? size : new SizeLog2(size.Width - 1, size.Height - 1);
        for (int row = 0; row < down; row++)
        {
            for (int column = 0; column < across; column++)
            {
                (int left, int top) = (column << sizeInBand.Width, row << sizeInBand.Height);
                _precincts.Add(new Precinct(resolution, [.. bands.Select(band => AddBlocks(component, band, left, top, sizeInBand))]));
            }
        }
    }

    private BlockGrid AddBlocks(int component, Subband band, int left, int top, SizeLog2 precinct)
    {
        var block = new SizeLog2(Math.Min(Style.BlockSize.Width, precinct.Width), Math.Min(Style.BlockSize.Height, precinct.Height));
        int right = Math.Clamp(band.Width, left, left + (1 << precinct.Width));
        int bottom = Math.Clamp(band.Height, top, top + (1 << precinct.Height));
        var grid = new BlockGrid(_blocks.Count, Halved(right - left, block.Width), Halved(bottom - top, block.Height));
        RequireRoomFor(grid.Count);
        for (int y = top; y < bottom; y += 1 << block.Height)
        {
            for (int x = left; x < right; x += 1 << block.Width)
            {
                _blocks.Add(
                    new Codeblock(
                        component,
                        band,
                        band.X + x,
                        band.Y + y,
                        Math.Min(1 << block.Width, right - x),
                        Math.Min(1 << block.Height, bottom - y)
                    )
                );
            }
        }

        return grid;
    }

    private void RequireRoomFor(int parts)
    {
        if (_blocks.Count + _precincts.Count + parts > MaxParts)
        {
            throw new InvalidInputException($"the picture has more than {MaxParts} codeblocks and precincts; they must be larger");
        }
    }
}
