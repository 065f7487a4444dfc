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
/// The area is on the subband's own grid, from whose origin precincts and codeblocks are counted.
/// </remarks>
internal sealed record Subband(ComponentStyle Style, int Index, int Level, Orientation Orientation, int RangeBits, int X, int Y, Area Area)
{
    public int Width => Area.Width;

    public int Height => Area.Height;
}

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

/// <summary>Left and top are on the reference grid, where the progressions by position meet the precinct.</summary>
internal sealed record Precinct(int Component, int Resolution, long Left, long Top, BlockGrid[] Grids);

/// <summary>Divides a tile into subbands, precincts and codeblocks (B.5 to B.7).</summary>
internal sealed class TileLayout
{
    /// <summary>The blocks that a core takes at a time. Neighbours share cache lines, so they had better go to one core.</summary>
    public const int BlocksInPiece = 16;

    private readonly Area _area;
    private readonly List<Subband>[] _bands;
    private readonly List<int>[] _blocksOf;
    private readonly List<Codeblock> _blocks = [];
    private readonly List<Precinct> _precincts = [];

    public TileLayout(ImageGrid grid, int tile, TileStyle style, Limits limits)
    {
        (Grid, Tile, _area) = (grid, style, grid.TileArea(tile));
        _blocks.Capacity = Admit(limits);
        _bands = Array.ConvertAll(style.Components, _ => new List<Subband>());
        _blocksOf = Array.ConvertAll(style.Components, _ => new List<int>());
        foreach ((int component, int resolution) in Resolutions())
        {
            int firstBlock = _blocks.Count;
            AddPrecincts(component, resolution);
            _blocksOf[component].AddRange(Enumerable.Range(firstBlock, _blocks.Count - firstBlock));
        }
    }

    /// <summary>The only tile, with all components alike.</summary>
    public TileLayout(ImageGrid grid, CodingStyle style)
        : this(grid, 0, new TileStyle(style, [.. grid.Components.Select(_ => style)], []), new Limits()) { }

    public ImageGrid Grid { get; }

    public TileStyle Tile { get; }

    public CodingStyle Style => Tile.Coding;

    public IReadOnlyList<Codeblock> Blocks => _blocks;

    /// <summary>In order of resolution, then component, then position.</summary>
    public IReadOnlyList<Precinct> Precincts => _precincts;

    /// <summary>A length after it is halved, rounding up, a number of times.</summary>
    public static int Halved(int length, int times) => (int)((length + (1L << times) - 1) >> times);

    /// <summary>The tile's samples of a component, on that component's grid.</summary>
    public Area AreaOf(int component) => Grid.SamplesIn(_area, component);

    /// <summary>From the coarsest.</summary>
    public IReadOnlyList<Subband> BandsOf(int component) => _bands[component];

    /// <summary>From the coarsest resolution.</summary>
    public IReadOnlyList<int> BlocksOf(int component) => _blocksOf[component];

    /// <summary>Every packet, in the order of the codestream.</summary>
    public IEnumerable<(int Precinct, int Layer)> Packets() => PacketOrder.Of(_precincts, Tile);

    private static Orientation[] OrientationsIn(int resolution) =>
        resolution == 0 ? [Orientation.LL] : [Orientation.HL, Orientation.LH, Orientation.HH];

    private static Area BandArea(Area whole, int resolution, Orientation orientation) => resolution == 0 ? whole : whole.Band(orientation);

    // B.6 and B.7. A precinct covers half as much of a subband as of its resolution, and no codeblock is larger than that.
    private static (SizeLog2 Precinct, SizeLog2 Block) SizesInBand(ComponentStyle style, int resolution)
    {
        SizeLog2 size = style.PrecinctSizes[resolution];
        size = resolution == 0 ? size : new SizeLog2(size.Width - 1, size.Height - 1);
        return (size, new SizeLog2(Math.Min(style.BlockSize.Width, size.Width), Math.Min(style.BlockSize.Height, size.Height)));
    }

    private IEnumerable<(int Component, int Resolution)> Resolutions() =>
        from resolution in Enumerable.Range(0, Tile.Components.Max(style => style.Levels) + 1)
        from component in Enumerable.Range(0, Tile.Components.Length)
        where resolution <= Tile.Components[component].Levels
        select (component, resolution);

    // Returns the number of blocks.
    private int Admit(Limits limits)
    {
        (long precincts, long blocks) = (0, 0);
        foreach ((int component, int resolution) in Resolutions())
        {
            ComponentStyle style = Tile.Components[component];
            Area whole = AreaOf(component).Halved(style.Levels - resolution);

            // An empty resolution has no precinct, but still takes its subbands' memory.
            precincts += Math.Max(1, whole.Cells(style.PrecinctSizes[resolution]).Samples);
            foreach (Orientation orientation in OrientationsIn(resolution))
            {
                blocks += BandArea(whole, resolution, orientation).Cells(SizesInBand(style, resolution).Block).Samples;
            }
        }

        double visits = (blocks + ((double)precincts * Math.Max(1, Tile.Changes.Length))) * Style.Layers;
        limits.Admit(precincts + blocks, (long)Math.Min(visits, 1L << 60));
        return (int)blocks;
    }

    private Subband[] AddBands(int component, int resolution, Area whole)
    {
        (ComponentStyle style, List<Subband> bands) = (Tile.Components[component], _bands[component]);
        int level = style.Levels + 1 - Math.Max(resolution, 1);
        Area low = whole.Halved(1);
        Orientation[] orientations = OrientationsIn(resolution);
        foreach (Orientation orientation in orientations)
        {
            (int x, int y) = (((int)orientation & 1) * low.Width, ((int)orientation >> 1) * low.Height);
            int rangeBits = Grid.Components[component].BitDepth + int.PopCount((int)orientation);
            bands.Add(new Subband(style, bands.Count, level, orientation, rangeBits, x, y, BandArea(whole, resolution, orientation)));
        }

        return [.. bands[^orientations.Length..]];
    }

    private void AddPrecincts(int component, int resolution)
    {
        (ComponentStyle style, ComponentFormat format) = (Tile.Components[component], Grid.Components[component]);
        int halvings = style.Levels - resolution;
        Area whole = AreaOf(component).Halved(halvings);
        Subband[] bands = AddBands(component, resolution, whole);
        SizeLog2 size = style.PrecinctSizes[resolution];
        (SizeLog2 sizeInBand, SizeLog2 blockSize) = SizesInBand(style, resolution);
        Area cells = whole.Cells(size);
        for (long row = cells.Top; row < cells.Bottom; row++)
        {
            for (long column = cells.Left; column < cells.Right; column++)
            {
                var grids = new BlockGrid[bands.Length];
                for (int band = 0; band < bands.Length; band++)
                {
                    grids[band] = AddBlocks(component, bands[band], bands[band].Area.InCell(sizeInBand, column, row), blockSize);
                }

                // A precinct that starts outside the tile is met at the tile's edge (B.12.1.3).
                long left = Math.Max(_area.Left, (column << size.Width << halvings) * format.Across);
                long top = Math.Max(_area.Top, (row << size.Height << halvings) * format.Down);
                _precincts.Add(new Precinct(component, resolution, left, top, grids));
            }
        }
    }

    private BlockGrid AddBlocks(int component, Subband band, Area precinct, SizeLog2 blockSize)
    {
        Area cells = precinct.Cells(blockSize);
        var grid = new BlockGrid(_blocks.Count, cells.Width, cells.Height);
        for (long row = cells.Top; row < cells.Bottom; row++)
        {
            for (long column = cells.Left; column < cells.Right; column++)
            {
                Area block = precinct.InCell(blockSize, column, row);
                (int x, int y) = ((int)(block.Left - band.Area.Left), (int)(block.Top - band.Area.Top));
                _blocks.Add(new Codeblock(component, band, band.X + x, band.Y + y, block.Width, block.Height));
            }
        }

        return grid;
    }
}
