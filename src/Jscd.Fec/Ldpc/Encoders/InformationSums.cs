using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>
/// Sums the information bits of each check. The ones of a quasi-cyclic matrix lie on long diagonals, each of which is added
/// a vector at a time.
/// </summary>
internal sealed class InformationSums
{
    private readonly Diagonal[] _diagonals;
    private readonly int[] _strayChecks;
    private readonly int[] _strayBits;

    public InformationSums(ParityCheckMatrix matrix, int informationBits)
    {
        List<Diagonal> diagonals = [];
        List<int> strayChecks = [];
        List<int> strayBits = [];
        bool[] isTaken = new bool[matrix.EdgeBits.Length];
        for (int check = 0; check < matrix.Checks; check++)
        {
            for (int edge = matrix.FirstEdge[check]; edge < matrix.FirstEdge[check + 1]; edge++)
            {
                int bit = matrix.EdgeBits[edge];
                if (bit >= informationBits || isTaken[edge])
                {
                    continue;
                }

                int length = Follow(matrix, check, bit, Math.Min(matrix.Checks - check, informationBits - bit), isTaken);
                int inVectors = length - (length % Vector128<byte>.Count);
                if (inVectors > 0)
                {
                    diagonals.Add(new Diagonal(check, bit, inVectors));
                }

                for (int step = inVectors; step < length; step++)
                {
                    strayChecks.Add(check + step);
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
            ReadOnlySpan<byte> from = word.Slice(diagonal.Bit, diagonal.Length);
            Span<byte> to = sums.Slice(diagonal.Check, diagonal.Length);
            for (int i = 0; i < to.Length; i += Vector128<byte>.Count)
            {
                (Vector128.Create(from[i..]) ^ Vector128.Create<byte>(to[i..])).CopyTo(to[i..]);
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
