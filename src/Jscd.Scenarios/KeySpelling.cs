namespace Jscd.Scenarios;

/// <summary>Measures how far a mistyped key is from a real one.</summary>
internal static class KeySpelling
{
    private const int MostLettersCompared = 100;

    // A right name in the wrong block, or in none, is as near as one wrong letter.
    public static int Remoteness(string wanted, string key) =>
        Math.Min(
            EditDistance(wanted, key),
            1 + (2 * EditDistance(wanted[(wanted.LastIndexOf('.') + 1)..], key[(key.LastIndexOf('.') + 1)..]))
        );

    private static int EditDistance(string left, string right)
    {
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left.Take(MostLettersCompared))
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                (diagonal, row[i]) = (row[i], Math.Min(diagonal + (letter == right[i - 1] ? 0 : 1), 1 + Math.Min(row[i], row[i - 1])));
            }
        }

        return row[^1];
    }
}
