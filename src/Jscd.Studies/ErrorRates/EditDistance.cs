namespace Jscd.Studies.ErrorRates;

internal static class EditDistance
{
    /// <summary>Levenshtein's distance: the fewest symbols to change, insert or delete to turn one string into the other.</summary>
    /// <remarks>Ukkonen's method keeps how far each diagonal gets with so many edits, so strings that are close take little time.</remarks>
    public static int Between(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right)
    {
        // Diagonal d pairs left[i] with right[i + d], and holds the furthest i.
        const int Unreached = -2;
        int middle = left.Length + 1;
        int[] furthest = new int[left.Length + right.Length + 3];
        Array.Fill(furthest, Unreached);
        furthest[middle] = left.CommonPrefixLength(right);
        int edits = 0;
        while (furthest[middle + right.Length - left.Length] < left.Length)
        {
            edits++;
            for (int diagonal = -Math.Min(edits, left.Length), below = Unreached; diagonal <= Math.Min(edits, right.Length); diagonal++)
            {
                int here = furthest[middle + diagonal];
                int reach = Math.Max(below, Math.Max(here, furthest[middle + diagonal + 1]) + 1);
                reach = Math.Min(reach, Math.Min(left.Length, right.Length - diagonal));
                furthest[middle + diagonal] = reach + left[reach..].CommonPrefixLength(right[(reach + diagonal)..]);
                below = here;
            }
        }

        return edits;
    }
}
