using Jscd.Core;

namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>
/// Finds the columns that are not sums of later ones, without eliminating the whole matrix. They are the parity bits.
/// Captures and digests depend on this choice: it must never change.
/// </summary>
internal static class ParityColumns
{
    /// <param name="last">The system of the last columns, as many as there are checks.</param>
    /// <param name="setup">Hears of the progress.</param>
    /// <returns>In rising order.</returns>
    public static int[] Of(GapSystem last, LongSetup setup)
    {
        IEnumerable<int> candidates = Enumerable.Range(last.FirstUnknown, last.Matrix.Bits - last.FirstUnknown);
        return last.Pivots.Count == last.Order.GapBits.Count
            ? [.. candidates]
            : [.. StandIns(last, setup).Order(), .. candidates.Except(Dependent(last, setup))];
    }

    // A column is a sum of later ones if a codeword starts there. Each gap bit that has no pivot gives one more such word.
    private static IEnumerable<int> Dependent(GapSystem last, LongSetup setup)
    {
        List<int> gapBits = last.Order.GapBits;
        int[] free = [.. Enumerable.Range(0, gapBits.Count).Except(last.Pivots.Select(pivot => pivot.Column))];
        var words = new BitMatrix(last.Matrix.Bits - last.FirstUnknown, free.Length);
        for (int word = 0; word < free.Length; word++)
        {
            setup.Report("finding dependent columns", word, free.Length);
            Bits.Flip(words[gapBits[free[word]] - last.FirstUnknown], word);
            foreach ((int row, int column) in last.Pivots)
            {
                if (Bits.At(last.Reduced[row], free[word]) != 0)
                {
                    Bits.Flip(words[gapBits[column] - last.FirstUnknown], word);
                }
            }
        }

        last.Substitute(words, last.Order.Steps.Count);
        return words.IndependentRows([.. Enumerable.Range(0, words.Rows)], setup).Select(row => last.FirstUnknown + row);
    }

    // Each row that has no pivot gives a sum of checks that misses all the last columns. Earlier columns must meet those sums.
    private static List<int> StandIns(GapSystem last, LongSetup setup)
    {
        int[] spares = last.Order.SpareChecks;
        int[] idleRows = [.. Enumerable.Range(0, spares.Length).Except(last.Pivots.Select(pivot => pivot.Row))];
        var sumsOfBit = new BitMatrix(last.Matrix.Bits, idleRows.Length);
        byte[] sums = new byte[sumsOfBit.RowBytes];
        int added = 0;
        void AddCheck(int check)
        {
            setup.Report("finding dependent checks", added++, last.Matrix.Checks);
            foreach (int bit in last.Matrix.BitsOf(check))
            {
                BitMatrix.Add(sums, sumsOfBit[bit]);
            }
        }

        byte[] isInSum = new byte[idleRows.Length];
        for (int spare = 0; spare < spares.Length; spare++)
        {
            for (int sum = 0; sum < idleRows.Length; sum++)
            {
                isInSum[sum] = (byte)Bits.At(last.Recipes[idleRows[sum]], spare);
            }

            Bits.Pack(isInSum, sums);
            AddCheck(spares[spare]);
        }

        // A step's check joins the sums that have its bit, which takes that bit out of them for good.
        foreach ((int check, int bit) in Enumerable.Reverse(last.Order.Steps))
        {
            sumsOfBit[bit].CopyTo(sums);
            AddCheck(check);
        }

        return sumsOfBit.IndependentRows([.. Enumerable.Range(0, last.FirstUnknown).Reverse()], setup);
    }
}
