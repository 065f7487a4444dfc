using System.Text;
using Jscd.Core;

namespace Jscd.Fec.Ldpc.Codes;

/// <summary>
/// MacKay's alist: the sizes, the largest weights, all weights, each column's rows and each row's columns, counted from 1.
/// </summary>
internal static class AlistFormat
{
    public static ParityCheckMatrix Read(NumberLines lines)
    {
        int[] size = lines.Take("the numbers of columns and rows", 2, 1, ParityCheckMatrix.MaxBits);
        (int bits, int checks) = (size[0], size[1]);
        int[] largest = lines.Take("the largest column and row weights", 2, 1, ParityCheckMatrix.MaxBits);
        int[] columnWeights = TakeWeights(lines, "the column weights", bits, Math.Min(largest[0], checks));
        int[] rowWeights = TakeWeights(lines, "the row weights", checks, Math.Min(largest[1], bits));
        if (columnWeights.Sum(weight => (long)weight) is var ones && ones != rowWeights.Sum(weight => (long)weight))
        {
            throw lines.Error($"the row weights do not add up to {ones}, as the column weights do");
        }

        if (ones > ParityCheckMatrix.MaxEdges)
        {
            throw lines.Error($"a matrix may have at most {ParityCheckMatrix.MaxEdges} ones");
        }

        int[][] columns = new int[bits][];
        int[] columnLines = new int[bits];
        for (int column = 0; column < bits; column++)
        {
            columns[column] = TakeList(lines, $"column {column + 1}", columnWeights[column], checks);
            columnLines[column] = lines.Line;
        }

        // The totals agree, so the two halves are one matrix if each row's entry is in its column too.
        int[][] rows = new int[checks][];
        for (int row = 0; row < checks; row++)
        {
            rows[row] = TakeList(lines, $"row {row + 1}", rowWeights[row], bits);
            foreach (int column in rows[row])
            {
                if (!columns[column].Contains(row))
                {
                    throw lines.Error(
                        $"row {row + 1} lists column {column + 1}, but that column, on line {columnLines[column]}, does not list the row"
                    );
                }
            }
        }

        lines.RequireEnd();
        return new ParityCheckMatrix(bits, rows);
    }

    /// <summary>Short lists are padded with zeros, which the strictest readers need.</summary>
    public static string Write(ParityCheckMatrix matrix)
    {
        (int[] firstOfBit, int[] checks) = matrix.ByColumns();
        int[][] columns = [.. Enumerable.Range(0, matrix.Bits).Select(bit => checks[firstOfBit[bit]..firstOfBit[bit + 1]])];
        int[][][] halves = [columns, matrix.ToRows()];
        int[] largest = Array.ConvertAll(halves, lists => lists.Max(list => list.Length));
        var text = new StringBuilder();
        void AddLine(IEnumerable<int> numbers) => text.AppendJoin(' ', numbers).Append('\n');
        AddLine([matrix.Bits, matrix.Checks]);
        AddLine(largest);
        Array.ForEach(halves, lists => AddLine(lists.Select(list => list.Length)));
        foreach ((int[][] lists, int width) in halves.Zip(largest))
        {
            Array.ForEach(lists, list => AddLine(list.Select(entry => entry + 1).Concat(new int[width - list.Length])));
        }

        return text.ToString();
    }

    // Some writers wrap these long lines.
    private static int[] TakeWeights(NumberLines lines, string what, int count, int largest)
    {
        List<int> weights = [];
        while (weights.Count < count)
        {
            int before = weights.Count;
            if (before > 0 && before + lines.Ahead.Length > count)
            {
                throw lines.Error($"{what} must be {count} numbers, not {before}");
            }

            weights.AddRange(lines.Take(what, 0, largest));
        }

        return weights.Count == count ? [.. weights] : throw lines.Error($"{what} must be {count} numbers, not {weights.Count}");
    }

    // Zeros are padding. Without padding, a list of no entries is a blank line.
    private static int[] TakeList(NumberLines lines, string owner, int weight, int limit)
    {
        if (weight == 0 && (lines.IsAtEnd || lines.Ahead.Any(word => word != "0")))
        {
            return [];
        }

        int[] numbers = lines.Take($"the entries of {owner}", 0, limit);
        Array.Sort(numbers);
        int[] entries = numbers[(Array.LastIndexOf(numbers, 0) + 1)..];
        if (entries.Length != weight)
        {
            throw lines.Error($"{owner} has weight {weight}, but lists {entries.Length} entries (they count from 1)");
        }

        for (int i = 0; i < entries.Length; i++)
        {
            if (i + 1 < entries.Length && entries[i] == entries[i + 1])
            {
                throw lines.Error($"{owner} lists an entry twice");
            }

            entries[i]--;
        }

        return entries;
    }
}
