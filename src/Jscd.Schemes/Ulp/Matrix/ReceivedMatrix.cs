using Jscd.Fec.ReedSolomon;

namespace Jscd.Schemes.Ulp.Matrix;

/// <summary>The packets of one matrix that arrived, with the others filled in as far as Reed-Solomon decoding can.</summary>
internal sealed class ReceivedMatrix
{
    private readonly byte[] _symbols;
    private readonly int _stride;
    private readonly int _sideWidth;
    private readonly ErasureSolver _solver;
    private readonly Dictionary<int, byte[][]> _directions = [];

    /// <param name="rows">The packets that were sent.</param>
    /// <param name="packets">At least one. All have the same shape.</param>
    public ReceivedMatrix(int rows, IReadOnlyList<MatrixPacket> packets)
    {
        (_stride, (_sideWidth, int sideRows)) = (packets[0].Symbols.Length, packets[0].Side);
        _symbols = new byte[rows * _stride];
        foreach (MatrixPacket packet in packets)
        {
            packet.Symbols.CopyTo(_symbols, packet.Row * _stride);
        }

        LostRows = [.. Enumerable.Range(0, rows).Except(packets.Select(packet => packet.Row))];
        _solver = new ErasureSolver(rows, LostRows);
        _solver.Restore(_symbols, _stride, ..);
        if (LostRows.Length <= rows - sideRows)
        {
            byte[] side = [.. Enumerable.Range(0, sideRows).SelectMany(row => _symbols.Skip(row * _stride).Take(_sideWidth))];
            Side = SideInformation.TryParse(side, rows, Width);
        }
    }

    public int[] LostRows { get; }

    public SideInformation? Side { get; }

    /// <summary>Without the side columns.</summary>
    public int Width => _stride - _sideWidth;

    /// <summary>Copies a column's first data symbols. Those that are still erased are 0.</summary>
    public void Read(int place, int parity, Span<byte> data)
    {
        for (int row = 0; row < data.Length; row++)
        {
            data[row] = SymbolAt(place, row);
        }

        for (int i = 0; LostRows.Length > parity && i < LostRows.Length && LostRows[i] < data.Length; i++)
        {
            data[LostRows[i]] = 0;
        }
    }

    /// <summary>
    /// The candidates for a column with too little parity. All columns share the loss pattern, so one solve serves them all.
    /// </summary>
    public ColumnOffer Offer(MatrixLayout layout, int column)
    {
        (int place, int deficit) = (layout.PlaceOf(column), LostRows.Length - layout.ParityOf(column));
        int[] erased = ErasedRowsOf(layout, column);
        if (!_directions.TryGetValue(deficit, out byte[][]? directions))
        {
            _directions[deficit] = directions = Array.ConvertAll(_solver.Directions(deficit), direction => direction[..erased.Length]);
        }

        // Adding a symbol to itself gives 0, so the candidate at the restored symbols' own values is the origin.
        byte[] restored = Array.ConvertAll(erased, row => SymbolAt(place, row));
        var offer = new ColumnOffer(column, restored, directions, AuxiliaryBitsOf(layout, column));
        int toZero = restored.Take(deficit).Aggregate(0, (guess, symbol) => (guess << 8) | symbol);
        return offer with { Origin = [.. Enumerable.Range(0, erased.Length).Select(symbol => offer.SymbolAt(symbol, toZero))] };
    }

    /// <summary>The data rows that were lost.</summary>
    public int[] ErasedRowsOf(MatrixLayout layout, int column) => [.. LostRows.TakeWhile(row => row < layout.DataRowsOf(column))];

    public Hint[] AuxiliaryBitsOf(MatrixLayout layout, int column) =>
        Side?.Aux.HintsFor(layout.PlaceOf(column), ErasedRowsOf(layout, column)) ?? [];

    private byte SymbolAt(int place, int row) => _symbols[(row * _stride) + _sideWidth + place];
}
