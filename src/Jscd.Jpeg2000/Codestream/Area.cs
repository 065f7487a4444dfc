namespace Jscd.Jpeg2000.Codestream;

/// <summary>A rectangle on the reference grid, or on a coarser one. It includes its left and top edges, and not the other two.</summary>
internal readonly record struct Area(long Left, long Top, long Right, long Bottom)
{
    public int Width => (int)(Right - Left);

    public int Height => (int)(Bottom - Top);

    public int Samples => Width * Height;

    public bool IsEmpty => Right <= Left || Bottom <= Top;

    /// <summary>The same part of the picture on a grid that keeps one column and one row in so many (B-12).</summary>
    public Area Subsampled(int across, int down) =>
        new((Left + across - 1) / across, (Top + down - 1) / down, (Right + across - 1) / across, (Bottom + down - 1) / down);

    /// <summary>What the low-pass subband covers after a number of wavelet levels (B-14).</summary>
    public Area Halved(int times) => new(Up(Left, times), Up(Top, times), Up(Right, times), Up(Bottom, times));

    /// <summary>One of the four subbands that a level of the wavelet makes of this area (B-15).</summary>
    public Area Band(Orientation orientation)
    {
        (int across, int down) = ((int)orientation & 1, (int)orientation >> 1);
        return new Area(Up(Left - across, 1), Up(Top - down, 1), Up(Right - across, 1), Up(Bottom - down, 1));
    }

    /// <summary>The columns and rows of the cells that this area touches, in a partition that starts at the origin.</summary>
    public Area Cells(SizeLog2 cell) =>
        IsEmpty ? default : new Area(Left >> cell.Width, Top >> cell.Height, Up(Right, cell.Width), Up(Bottom, cell.Height));

    /// <summary>The part of this area in one of those cells.</summary>
    public Area InCell(SizeLog2 cell, long column, long row) =>
        Within(new Area(column << cell.Width, row << cell.Height, (column + 1) << cell.Width, (row + 1) << cell.Height));

    public Area Within(Area other) =>
        new(Math.Max(Left, other.Left), Math.Max(Top, other.Top), Math.Min(Right, other.Right), Math.Min(Bottom, other.Bottom));

    private static long Up(long coordinate, int times) => (coordinate + (1L << times) - 1) >> times;
}
