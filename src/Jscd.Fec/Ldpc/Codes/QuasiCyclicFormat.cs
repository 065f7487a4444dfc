using Jscd.Core;

namespace Jscd.Fec.Ldpc.Codes;

/// <summary>
/// A base matrix of shifts, after a line of <c>columns rows Z</c>. Shift s joins row k of its block to column
/// (k + s) mod Z, and -1 is a block of zeros. An optional last line marks each block column as sent (1) or punctured (0).
/// </summary>
internal static class QuasiCyclicFormat
{
    public static ParityCheckMatrix Read(NumberLines lines)
    {
        int[] size = lines.Take("columns, rows and Z", 3, 1, ParityCheckMatrix.MaxBits);
        (int columns, int rows, int z) = (size[0], size[1], size[2]);
        if ((long)Math.Max(columns, rows) * z > ParityCheckMatrix.MaxBits)
        {
            throw lines.Error($"a code may have at most {ParityCheckMatrix.MaxBits} bits, and as many checks");
        }

        int[][] shifts = [.. Enumerable.Range(1, rows).Select(row => lines.Take($"the shifts of row {row}", columns, -1, int.MaxValue))];
        if (shifts.Sum(row => (long)z * row.Count(shift => shift >= 0)) > ParityCheckMatrix.MaxEdges)
        {
            throw lines.Error($"a matrix may have at most {ParityCheckMatrix.MaxEdges} ones");
        }

        int[] isSent = lines.IsAtEnd
            ? [.. Enumerable.Repeat(1, columns)]
            : lines.Take("the marks of sent and punctured columns", columns, 0, 1);
        lines.RequireEnd();

        // Punctured bits go last.
        int[] order = [.. Enumerable.Range(0, columns).OrderByDescending(column => isSent[column])];
        int[] Check(int[] row, int k) =>
            [
                .. from place in Enumerable.Range(0, columns)
                where row[order[place]] >= 0
                select (place * z) + ((k + (row[order[place]] % z)) % z),
            ];
        return new ParityCheckMatrix(
            columns * z,
            [.. from row in shifts from k in Enumerable.Range(0, z) select Check(row, k)],
            z * isSent.Count(mark => mark == 0)
        );
    }
}
