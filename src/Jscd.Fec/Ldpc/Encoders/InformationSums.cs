using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>
/// Sums the known bits of some checks. The ones of a quasi-cyclic matrix lie on long diagonals, each of which is added
/// a vector at a time.
/// </summary>
internal sealed class InformationSums
{
    private readonly Diagonal[] _diagonals;
    private readonly int[] _strayChecks;
    private readonly int[] _strayBits;

    /// <param name="matrix">The code.</param>
    /// <param name="firstCheck">Its sum comes first.</param>
    /// <param name="endCheck">The check after the last.</param>
    /// <param name="knownBits">The first so many bits are summed.</param>
    public InformationSums(ParityCheckMatrix matrix, int firstCheck, int endCheck, int knownBits)
    {
        List<Diagonal> diagonals = [];
        List<int> strayChecks = [];
        List<int> strayBits = [];
        bool[] isTaken = new bool[matrix.EdgeBits.Length];
        for (int check = firstCheck; check < endCheck; check++)
        {
            for (int edge = matrix.FirstEdge[check]; edge < matrix.FirstEdge[check + 1]; edge++)
            {
                int bit = matrix.EdgeBits[edge];
                if (bit >= knownBits || isTaken[edge])
                {
                    continue;
                }

                int length = Follow(matrix, check, bit, Math.Min(endCheck - check, knownBits - bit), isTaken);
                int inVectors = length - (length % Vector128<byte>.Count);
                if (inVectors > 0)
                {
                    diagonals.Add(new Diagonal(check - firstCheck, bit, inVectors));
                }

                for (int step = inVectors; step < length; step++)
                {
                    strayChecks.Add(check - firstCheck + step);
                    strayBits.Add(bit + step);
                }
            }
        }

        _diagonals = [.. diagonals];
        _strayChecks = [.. strayChecks];
        _strayBits = [.. strayBits];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(ReadOnlySpan<byte> word, Span<byte> sums)
    {
        sums.Clear();
        foreach (Diagonal diagonal in _diagonals)
        {
            var from = MemoryMarshal.Cast<byte, Vector128<byte>>(word.Slice(diagonal.Bit, diagonal.Length));
            var to = MemoryMarshal.Cast<byte, Vector128<byte>>(sums.Slice(diagonal.Check, diagonal.Length))[..from.Length];
            for (int i = 0; i < from.Length; i++)
            {
                to[i] ^= from[i];
            }
        }

        int[] checks = _strayChecks;
        int[] bits = _strayBits;
        for (int i = 0; i < bits.Length; i++)
        {
            sums[checks[i]] ^= word[bits[i]];
        }
    }

    // Takes the ones that go on down the diagonal from this one, and counts them with it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Follow(ParityCheckMatrix matrix, int check, int bit, int most, bool[] isTaken)
    {
        int length = 1;
        for (; length < most; length++)
        {
            int found = matrix.BitsOf(check + length).IndexOf(bit + length);
            if (found < 0 || isTaken[matrix.FirstEdge[check + length] + found])
            {
                break;
            }

            isTaken[matrix.FirstEdge[check + length] + found] = true;
        }

        return length;
    }

    private readonly record struct Diagonal(int Check, int Bit, int Length);
}
