using Jscd.Core;

namespace Jscd.Fec.Ldpc;

/// <summary>A sparse binary matrix, as the list of bits in each check. Its ones are the edges of the Tanner graph.</summary>
internal sealed class ParityCheckMatrix
{
    public const int MaxBits = 1 << 16;
    public const int MaxEdges = 1 << 20;

    public ParityCheckMatrix(int bits, IReadOnlyList<int[]> checks, int puncturedBits = 0)
    {
        if (
            bits is < 1 or > MaxBits
            || checks.Count > MaxBits
            || checks.Sum(check => (long)check.Length) > MaxEdges
            || (uint)puncturedBits > bits
        )
        {
            throw new InvalidInputException($"a matrix may have at most {MaxBits} columns, as many rows, and {MaxEdges} ones");
        }

        (Bits, PuncturedBits) = (bits, puncturedBits);
        FirstEdge = new int[checks.Count + 1];
        for (int check = 0; check < checks.Count; check++)
        {
            FirstEdge[check + 1] = FirstEdge[check] + checks[check].Length;
        }

        EdgeBits = new int[FirstEdge[^1]];
        for (int check = 0; check < checks.Count; check++)
        {
            Span<int> edges = EdgeBits.AsSpan(FirstEdge[check]..FirstEdge[check + 1]);
            checks[check].CopyTo(edges);
            edges.Sort();
            MaxCheckWeight = Math.Max(MaxCheckWeight, edges.Length);
        }

        // The decoder follows these numbers without bounds checks.
        if (EdgeBits.AsSpan().ContainsAnyExceptInRange(0, bits - 1))
        {
            throw new ArgumentOutOfRangeException(nameof(checks), "A check names a bit that the code does not have.");
        }
    }

    public int Bits { get; }

    /// <summary>How many of the last bits are never sent.</summary>
    public int PuncturedBits { get; }

    public int Checks => FirstEdge.Length - 1;

    public int MaxCheckWeight { get; }

    /// <summary>The bit of each edge, check by check.</summary>
    public int[] EdgeBits { get; }

    /// <summary>Where each check starts in <see cref="EdgeBits"/>, and last where they all end.</summary>
    public int[] FirstEdge { get; }

    public ReadOnlySpan<int> BitsOf(int check) => EdgeBits.AsSpan(FirstEdge[check]..FirstEdge[check + 1]);

    public int[][] ToRows() => [.. Enumerable.Range(0, Checks).Select(check => BitsOf(check).ToArray())];

    /// <summary>The checks of each bit in turn, and where each bit's start among them, with one more entry for their end.</summary>
    public (int[] FirstOfBit, int[] Checks) ByColumns()
    {
        int[] firstOfBit = new int[Bits + 1];
        foreach (int bit in EdgeBits)
        {
            firstOfBit[bit + 1]++;
        }

        for (int bit = 0; bit < Bits; bit++)
        {
            firstOfBit[bit + 1] += firstOfBit[bit];
        }

        int[] next = firstOfBit[..^1];
        int[] checks = new int[EdgeBits.Length];
        for (int check = 0; check < Checks; check++)
        {
            foreach (int bit in BitsOf(check))
            {
                checks[next[bit]++] = check;
            }
        }

        return (firstOfBit, checks);
    }

    /// <summary>The same checks, with the columns in the order given.</summary>
    public ParityCheckMatrix WithColumns(int[] columns)
    {
        int[] placeOf = new int[Bits];
        for (int place = 0; place < Bits; place++)
        {
            placeOf[columns[place]] = place;
        }

        return new ParityCheckMatrix(Bits, Array.ConvertAll(ToRows(), row => Array.ConvertAll(row, bit => placeOf[bit])), PuncturedBits);
    }

    public bool IsSatisfiedBy(ReadOnlySpan<byte> word)
    {
        for (int check = 0; check < Checks; check++)
        {
            int parity = 0;
            foreach (int bit in BitsOf(check))
            {
                parity ^= word[bit];
            }

            if (parity != 0)
            {
                return false;
            }
        }

        return true;
    }
}
