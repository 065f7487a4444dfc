using static Jscd.Fec.ReedSolomon.GaloisField;

namespace Jscd.Fec.ReedSolomon;

/// <summary>Reed-Solomon erasure coding of a matrix whose rows are packets, for one pattern of missing rows.</summary>
/// <remarks>
/// A column of an (n, k) code holds the values at 0 to n - 1 of a polynomial of degree below k, and its first k are the
/// data. Lagrange's formula gives each missing value from those present, with factors that depend neither on the column
/// nor on k. So one solve serves every column, and encoding is the same job with the parity rows missing.
/// </remarks>
internal sealed class ErasureSolver
{
    public const int MaxRows = 255;

    private readonly int[] _present;
    private readonly int[] _missing;

    // For each row, the logarithm of the product of its differences from all field elements that are not present rows.
    // The product over the whole field is 1, so that is also one over the product of its differences from the present ones.
    private readonly int[] _logGaps;

    /// <param name="rows">The code's length.</param>
    /// <param name="missing">In rising order.</param>
    public ErasureSolver(int rows, int[] missing)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, MaxRows);
        (_missing, _present, _logGaps) = (missing, new int[rows - missing.Length], new int[rows]);
        int[] absent = [.. missing, .. Enumerable.Range(rows, Order + 1 - rows)];
        for (int row = 0, passed = 0; row < rows; row++)
        {
            if (absent[passed] == row)
            {
                passed++;
            }
            else
            {
                _present[row - passed] = row;
            }

            int sum = 0;
            foreach (int element in absent)
            {
                sum += Log(row ^ element);
            }

            _logGaps[row] = sum % Order;
        }
    }

    /// <summary>Fills in the parity of some columns, all with the same number of data rows.</summary>
    public static void Encode(Span<byte> matrix, int width, int dataRows, Range columns) =>
        new ErasureSolver(matrix.Length / width, [.. Enumerable.Range(dataRows, (matrix.Length / width) - dataRows)]).Restore(
            matrix,
            width,
            columns
        );

    /// <summary>
    /// Overwrites the missing rows of some columns. Those with no more data rows than there are rows present are then right.
    /// Any other is the codeword of least degree that agrees with what is present.
    /// </summary>
    public void Restore(Span<byte> matrix, int width, Range columns)
    {
        (int first, int count) = columns.GetOffsetAndLength(width);
        Span<int> rowStarts = stackalloc int[_present.Length];
        Span<byte> factors = stackalloc byte[_present.Length];
        for (int i = 0; i < _present.Length; i++)
        {
            rowStarts[i] = (_present[i] * width) + first;
        }

        foreach (int row in _missing)
        {
            int offset = (2 * Order) - _logGaps[row];
            for (int i = 0; i < _present.Length; i++)
            {
                factors[i] = Power(offset + _logGaps[_present[i]] - Log(row ^ _present[i]));
            }

            RowMixer.Mix(matrix, rowStarts, factors, matrix.Slice((row * width) + first, count));
        }
    }

    /// <summary>
    /// For a column that lacks a few rows too many, the codewords that are 0 in all present rows. Number i is 1 in missing
    /// row i, and 0 in the others of the first few. Adding multiples of them gives every codeword that could have been sent.
    /// </summary>
    /// <returns>Each one's values in the missing rows.</returns>
    public byte[][] Directions(int deficit)
    {
        byte ValueAt(int row, int pivot) =>
            _missing
                .Take(deficit)
                .Where(other => other != pivot)
                .Aggregate(Power(Order + _logGaps[pivot] - _logGaps[row]), (value, other) =>
                    Divide(Multiply(value, row ^ other), pivot ^ other)
                );
        return [.. _missing.Take(deficit).Select(pivot => Array.ConvertAll(_missing, row => ValueAt(row, pivot)))];
    }
}
