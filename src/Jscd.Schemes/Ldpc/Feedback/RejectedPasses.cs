using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Uses the evidence of the passes that fail their check: each has at least one wrong bit.</summary>
internal sealed class RejectedPasses(DataWords words)
{
    // The check accepts a few in a hundred wrong flips, so a flip much less likely than that does more harm than good.
    private const double LeastChance = 0.01;

    // Few enough that little is fetched in vain from a pass that turns out hopeless.
    private const int BitsWeighedTogether = 128;

    private readonly Standing[] _standings = new Standing[words.DataLength];
    private readonly List<JudgedRun> _rejected = [];
    private readonly List<int> _suspects = [];

    // What CastDoubt last multiplied a bit's P(0)/P(1) by, for the bits that it touched.
    private readonly float[] _factors = words.BorrowZeros();
    private readonly int[] _changedBits = new int[DataWords.BatchBits];
    private readonly float[] _changes = new float[DataWords.BatchBits + Vector<float>.Count];
    private readonly float[] _signs = new float[DataWords.BatchBits + Vector<float>.Count];
    private float[] _odds = [];

    /// <summary>The rule has just set the priors of these runs afresh, which ends any doubt on them.</summary>
    public void Apply(JudgedRun[] changes)
    {
        foreach (JudgedRun run in changes)
        {
            _standings.AsSpan(run.Start, run.Length).Fill(run.Standing);
            _factors.AsSpan(8 * run.Start, 8 * run.Length).Clear();
        }

        _rejected.RemoveAll(run => _standings[run.Start] != Standing.Rejected);
        _rejected.AddRange(changes.Where(run => run.Standing == Standing.Rejected));
    }

    /// <summary>Leans each bit of a rejected pass against its present value, by how likely all the others are to be right.</summary>
    public void CastDoubt()
    {
        foreach (JudgedRun pass in _rejected.Where(words.StandsAsJudged))
        {
            double product = Weigh(pass);
            for (int done = 0; done < 8 * pass.Length; done += DataWords.BatchBits)
            {
                (int first, int count) = ((8 * pass.Start) + done, Math.Min(DataWords.BatchBits, (8 * pass.Length) - done));
                if (double.IsFinite(product))
                {
                    words.Signs(first / 8, _signs.AsSpan(0, count));
                    Doubt.Factors(_odds.AsSpan(done, Padded(count)), _signs, product, _changes);
                    SetFactors(first, count);
                }
                else if (MemoryMarshal.Cast<float, int>(_factors.AsSpan(first, count)).ContainsAnyExcept(0))
                {
                    Array.Clear(_changes);
                    SetFactors(first, count);
                }
            }
        }
    }

    /// <summary>The bits that are likeliest to be their pass's only error, pass by pass, with the likeliest first.</summary>
    public int[] Suspects(int mostInPass)
    {
        _suspects.Clear();
        foreach (JudgedRun pass in _rejected)
        {
            // Given that there is an error, the chance that bit i is the only one is its odds over (product - 1).
            double leastOdds = LeastChance * (Weigh(pass) - 1);
            if (double.IsInfinity(leastOdds))
            {
                continue;
            }

            Span<float> odds = _odds.AsSpan(0, 8 * pass.Length);
            for (
                int found = 0;
                found < mostInPass && TensorPrimitives.IndexOfMax<float>(odds) is var weakest && odds[weakest] > leastOdds;
                found++
            )
            {
                _suspects.Add((8 * pass.Start) + weakest);
                odds[weakest] = 0;
            }
        }

        return [.. _suspects];
    }

    private static int Padded(int count) => (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    // Takes new factors from _changes, and sets the priors of the bits for which they differ.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetFactors(int firstBit, int count)
    {
        Span<float> factors = _factors.AsSpan(firstBit, count);
        (float[] changes, int[] bits, int changed) = (_changes, _changedBits, 0);
        for (int i = 0; i < factors.Length; i++)
        {
            float factor = changes[i];
            (bits[changed], changes[changed]) = (firstBit + i, factor);
            changed += BitConverter.SingleToInt32Bits(factor) != BitConverter.SingleToInt32Bits(factors[i]) ? 1 : 0;
            factors[i] = factor;
        }

        Doubt.ToBiases(changes.AsSpan(0, Padded(changed)));
        words.Bias(bits.AsSpan(0, changed), changes);
    }

    // Leaves the odds against each bit in _odds, without our own doubt, and returns the product of (1 + odds).
    // That is one over the chance that all bits are right. Once it is too large for any use, it is infinite.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Weigh(JudgedRun pass)
    {
        _odds = _odds.Length >= Padded(8 * pass.Length) ? _odds : new float[Padded(8 * pass.Length)];
        double product = 1;
        for (int done = 0; done < 8 * pass.Length; done += BitsWeighedTogether)
        {
            (int first, int count) = ((8 * pass.Start) + done, Math.Min(BitsWeighedTogether, (8 * pass.Length) - done));
            Span<float> odds = _odds.AsSpan(done, count);
            words.OddsAgainst(first, odds);
            words.Signs(first / 8, _signs.AsSpan(0, count));
            Doubt.Remove(odds, _factors.AsSpan(first, count), _signs);
            foreach (float against in odds)
            {
                product *= 1 + (double)against;
            }

            if (product > Doubt.Most / LeastChance)
            {
                return double.PositiveInfinity;
            }
        }

        return product;
    }
}
