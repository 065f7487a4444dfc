namespace Jscd.Schemes.Ulp.Matrix;

/// <summary>Where a codestream lies in a frame's matrices, which all have one parity pattern.</summary>
/// <remarks>
/// It fills the first column of each matrix, then the second of each, and so on, so that its start gets the most parity.
/// Columns are numbered in that order. A column's place is its position within its matrix.
/// </remarks>
internal sealed class MatrixLayout
{
    private readonly int[] _starts;

    public MatrixLayout(int rows, int matrices, int[] parity)
    {
        (Rows, Matrices, Parity, _starts) = (rows, matrices, parity, new int[(matrices * parity.Length) + 1]);
        for (int column = 0; column < Columns; column++)
        {
            _starts[column + 1] = _starts[column] + rows - ParityOf(column);
        }
    }

    public int Rows { get; }

    public int Matrices { get; }

    public int[] Parity { get; }

    public int Columns => _starts.Length - 1;

    /// <summary>In bytes of codestream.</summary>
    public int Capacity => _starts[^1];

    public int MatrixOf(int column) => column % Matrices;

    public int PlaceOf(int column) => column / Matrices;

    public int ColumnIn(int matrix, int place) => (place * Matrices) + matrix;

    public int ParityOf(int column) => Parity[PlaceOf(column)];

    public int DataRowsOf(int column) => Rows - ParityOf(column);

    public int StartOf(int column) => _starts[column];

    public int ColumnAt(int offset) => Array.BinarySearch(_starts, offset) is var found && found >= 0 ? found : ~found - 1;

    /// <summary>The runs of neighbouring columns that have the same parity.</summary>
    public IEnumerable<(int FirstPlace, int Width, int Parity)> Segments()
    {
        for (int first = 0, width; first < Parity.Length; first += width)
        {
            width = Parity.AsSpan(first).IndexOfAnyExcept(Parity[first]) is > 0 and var other ? other : Parity.Length - first;
            yield return (first, width, Parity[first]);
        }
    }
}
