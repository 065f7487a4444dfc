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
        EdgeBits = [.. checks.SelectMany(check => check.Order())];
        FirstEdge = new int[checks.Count + 1];
        for (int check = 0; check < checks.Count; check++)
        {
            FirstEdge[check + 1] = FirstEdge[check] + checks[check].Length;
        }

        MaxCheckWeight = checks.Select(check => check.Length).DefaultIfEmpty().Max();

        // The decoder follows these numbers without bounds checks.
        if (EdgeBits.Any(bit => (uint)bit >= bits))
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
