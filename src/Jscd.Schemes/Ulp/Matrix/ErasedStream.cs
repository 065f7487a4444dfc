namespace Jscd.Schemes.Ulp.Matrix;

/// <summary>A codestream with holes, and the candidates that have been offered to fill them.</summary>
internal sealed class ErasedStream
{
    private readonly bool[] _isErased;
    private readonly ColumnOffer?[] _offers;

    public ErasedStream(UlpOpening opening)
    {
        (Opening, Layout) = (opening, new MatrixLayout(opening.Rows, opening.LostRows.Length, opening.Parity));
        (Bytes, _isErased, _offers) = ([.. opening.Stream], new bool[Layout.Capacity], new ColumnOffer?[Layout.Columns]);
        for (int column = 0; column < Layout.Columns; column++)
        {
            foreach (int row in ErasedRowsOf(column))
            {
                _isErased[Layout.StartOf(column) + row] = true;
            }
        }
    }

    public UlpOpening Opening { get; }

    public MatrixLayout Layout { get; }

    /// <summary>Holes hold 0, or the latest guess.</summary>
    public byte[] Bytes { get; }

    /// <summary>The symbols that a column lacks beyond its parity: d in the thesis.</summary>
    public int DeficitOf(int column) => Opening.LostRows[Layout.MatrixOf(column)].Length - Layout.ParityOf(column);

    public bool IsGuessable(int column) => DeficitOf(column) <= Opening.GuessDepth;

    /// <summary>The data rows that Reed-Solomon decoding could not restore. Some may lie in the padding after the codestream.</summary>
    public ReadOnlySpan<int> ErasedRowsOf(int column)
    {
        ReadOnlySpan<int> lost = DeficitOf(column) > 0 ? Opening.LostRows[Layout.MatrixOf(column)] : [];
        int found = lost.BinarySearch(Layout.DataRowsOf(column));
        return lost[..(found >= 0 ? found : ~found)];
    }

    public int OffsetOf(int column, int symbol) => Layout.StartOf(column) + Opening.LostRows[Layout.MatrixOf(column)][symbol];

    /// <summary>The first hole from one offset up to another, or else the latter.</summary>
    public int NextHole(int start, int end) =>
        start < end && _isErased.AsSpan(start..end).IndexOf(true) is >= 0 and var gap ? start + gap : end;

    public int HolesIn(int start, int end) => start < end ? _isErased.AsSpan(start..end).Count(true) : 0;

    /// <summary>The first hole between two offsets whose column is not yet filled, or else the latter offset.</summary>
    public int NextOpenHole(int start, int end, Func<int, bool> isFilled)
    {
        while ((start = NextHole(start, end)) < end && Layout.ColumnAt(start) is var column && isFilled(column))
        {
            start = Layout.StartOf(column + 1);
        }

        return start;
    }

    /// <summary>The columns that have a hole between two offsets.</summary>
    public IEnumerable<int> ColumnsWithHoles(int start, int end)
    {
        for (int column; (start = NextHole(start, end)) < end; start = Layout.StartOf(column + 1))
        {
            yield return column = Layout.ColumnAt(start);
        }
    }

    public ColumnOffer? OfferOf(int column) => _offers[column];

    public void Add(ColumnOffer offer) => _offers[offer.Column] = offer;

    /// <summary>Writes a decoded column's erased symbols into its holes.</summary>
    public void Fill(int column, ReadOnlySpan<byte> erased)
    {
        Span<byte> symbols = Bytes.AsSpan(Layout.StartOf(column));
        int[] rows = Opening.LostRows[Layout.MatrixOf(column)];
        for (int symbol = 0; symbol < erased.Length && rows[symbol] < symbols.Length; symbol++)
        {
            symbols[rows[symbol]] = erased[symbol];
        }
    }

    /// <summary>Writes a candidate into its column's holes, or zeros for null.</summary>
    public void Fill(int column, int? guess)
    {
        ColumnOffer offer = _offers[column]!;
        Span<byte> symbols = Bytes.AsSpan(Layout.StartOf(column));
        int[] rows = Opening.LostRows[Layout.MatrixOf(column)];
        for (int symbol = 0; symbol < offer.Origin.Length && rows[symbol] < symbols.Length; symbol++)
        {
            symbols[rows[symbol]] = guess is { } value ? offer.SymbolAt(symbol, value) : (byte)0;
        }
    }
}
