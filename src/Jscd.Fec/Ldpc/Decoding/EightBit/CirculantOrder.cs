namespace Jscd.Fec.Ldpc.Decoding.EightBit;

/// <summary>An order of a matrix's checks, and places for its bits, in which its circulants are diagonals.</summary>
/// <remarks>
/// Most quasi-cyclic codes are written so. DVB-S2 interleaves its checks and its parity bits, which is undone here.
/// A layered decoder's result depends on the order of the checks, so this must never depend on the processor.
/// </remarks>
/// <param name="Checks">The checks, in the order that they are updated.</param>
/// <param name="PlaceOfBit">Null if each bit keeps its place.</param>
internal sealed record CirculantOrder(int[] Checks, int[]? PlaceOfBit)
{
    private const int DvbCycle = 360;

    public static CirculantOrder Of(ParityCheckMatrix matrix)
    {
        var written = new CirculantOrder([.. Enumerable.Range(0, matrix.Checks)], null);
        if (matrix.Checks % DvbCycle != 0 || matrix.Checks > matrix.Bits)
        {
            return written;
        }

        int cycles = matrix.Checks / DvbCycle;
        int firstParity = matrix.Bits - matrix.Checks;
        int[] checks = Array.ConvertAll(written.Checks, rank => (rank / DvbCycle) + (rank % DvbCycle * cycles));
        int[] places = [.. Enumerable.Range(0, matrix.Bits)];
        for (int rank = 0; rank < checks.Length; rank++)
        {
            places[firstParity + checks[rank]] = firstParity + rank;
        }

        var byCycles = new CirculantOrder(checks, places);
        return byCycles.Followers(matrix) > written.Followers(matrix) ? byCycles : written;
    }

    /// <summary>Whether most of a check's bits are one place on from those of the check before, as within a row of circulants.</summary>
    public static bool Follows(ReadOnlySpan<int> before, ReadOnlySpan<int> places)
    {
        int onward = 0;
        for (int edge = 0; edge < Math.Min(before.Length, places.Length); edge++)
        {
            onward += places[edge] == before[edge] + 1 ? 1 : 0;
        }

        return 2 * onward > places.Length;
    }

    /// <summary>For each check in turn, the places of its bits in rising order.</summary>
    public int[][] Rows(ParityCheckMatrix matrix) => Array.ConvertAll(Checks, check =>
        {
            int[] row = [.. matrix.BitsOf(check)];
            if (PlaceOfBit is { } places)
            {
                row = Array.ConvertAll(row, bit => places[bit]);
                Array.Sort(row);
            }

            return row;
        });

    private int Followers(ParityCheckMatrix matrix)
    {
        int[][] rows = Rows(matrix);
        return Enumerable.Range(0, rows.Length).Count(rank => rank > 0 && Follows(rows[rank - 1], rows[rank]));
    }
}
