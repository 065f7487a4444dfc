namespace Jscd.Jpeg.Codes;

internal static class FreeDistance
{
    /// <summary>Equation 12 of Xiang et al.: the least Hamming distance between two strings of whole words of one length.</summary>
    /// <remarks>It is the shortest path of two decoders that part at some node and are next at the root together.</remarks>
    /// <returns>Null for a code of one word, which has no two such strings.</returns>
    public static int? Of(PrefixCode code)
    {
        PriorityQueue<(int Left, int Right), int> open = new();
        for (int node = 0; node < code.Nodes; node++)
        {
            Step((node, node), 0, 1, 0);
        }

        HashSet<(int, int)> settled = [];
        while (open.TryDequeue(out (int Left, int Right) pair, out int distance))
        {
            if (pair == (PrefixCode.Root, PrefixCode.Root))
            {
                return distance;
            }

            if (settled.Add(pair))
            {
                for (int bits = 0; bits < 4; bits++)
                {
                    Step(pair, bits >> 1, bits & 1, distance);
                }
            }
        }

        return null;

        void Step((int Left, int Right) from, int leftBit, int rightBit, int distance)
        {
            (int left, int right) = (code.Child(from.Left, leftBit), code.Child(from.Right, rightBit));
            if (left != PrefixCode.NoChild && right != PrefixCode.NoChild)
            {
                // A leaf is negative, and leads back to the root.
                open.Enqueue((Math.Max(left, PrefixCode.Root), Math.Max(right, PrefixCode.Root)), distance + (leftBit ^ rightBit));
            }
        }
    }
}
