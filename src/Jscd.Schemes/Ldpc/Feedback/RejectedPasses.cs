using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Uses the evidence of the passes that fail their check: each has at least one wrong bit.</summary>
internal sealed class RejectedPasses(DataWords words)
{
    // The check accepts a few in a hundred wrong flips, so a flip much less likely than that does more harm than good.
    private const double LeastChance = 0.01;

    // Few enough that little is fetched in vain from a pass that turns out hopeless.
    private const int BitsWeighedTogether = 128;

    private const int PassesInPiece = 128;

    private readonly Standing[] _standings = new Standing[words.DataLength];
    private readonly List<JudgedRun> _rejected = [];

    // What CastDoubt last multiplied a bit's P(0)/P(1) by. Only those of rejected passes are kept up.
    private readonly float[] _factors = words.Borrow();
    private int _longestBits;
    private bool _listsSomeTwice;

    private int PieceCount => (_rejected.Count + PassesInPiece - 1) / PassesInPiece;

    /// <summary>The rule has just set the priors of these runs afresh, which ends any doubt on them.</summary>
    public void Apply(JudgedRun[] changes)
    {
        foreach (JudgedRun run in changes)
        {
            _listsSomeTwice |= run.Standing == Standing.Rejected && _standings[run.Start] == Standing.Rejected;
            _standings.AsSpan(run.Start, run.Length).Fill(run.Standing);
            if (run.Standing == Standing.Rejected)
            {
                _factors.AsSpan(8 * run.Start, 8 * run.Length).Clear();
                _longestBits = Math.Max(_longestBits, 8 * run.Length);
            }
        }

        _rejected.RemoveAll(run => _standings[run.Start] != Standing.Rejected);
        _rejected.AddRange(changes.Where(run => run.Standing == Standing.Rejected));
    }

    /// <summary>Leans each bit of a rejected pass against its present value, by how likely all the others are to be right.</summary>
    public void CastDoubt()
    {
        // After a lost verdict a pass may be listed twice. Its second turn must see the first's, and be on the same thread.
        if (_listsSomeTwice)
        {
            words.Settle();
        }

        int pieces = PieceCount;
        words.Share(pieces, piece =>
        {
            float[] odds = ArrayPool<float>.Shared.Rent(Padded(_longestBits));
            foreach (JudgedRun pass in _rejected)
            {
                if ((long)pass.Start * pieces / words.DataLength == piece && words.StandsAsJudged(pass))
                {
                    CastDoubt(pass, odds);
                }
            }

            ArrayPool<float>.Shared.Return(odds);
        });
    }

    /// <summary>The bits that are likeliest to be their pass's only error, pass by pass, with the likeliest first.</summary>
    public int[] Suspects(int mostInPass)
    {
        var found = new List<int>[PieceCount];
        Pieces.Share(_rejected.Count, PassesInPiece, (first, count) =>
        {
            List<int> suspects = found[first / PassesInPiece] = [];
            float[] odds = ArrayPool<float>.Shared.Rent(Padded(_longestBits));
            foreach (JudgedRun pass in CollectionsMarshal.AsSpan(_rejected).Slice(first, count))
            {
                AddSuspects(pass, mostInPass, odds.AsSpan(0, 8 * pass.Length), suspects);
            }

            ArrayPool<float>.Shared.Return(odds);
        });
        return [.. found.SelectMany(suspects => suspects)];
    }

    private static int Padded(int count) => (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CastDoubt(JudgedRun pass, Span<float> odds)
    {
        double product = Weigh(pass, odds);
        int most = Padded(Math.Min(DataWords.BatchBits, 8 * pass.Length));
        Span<float> signs = stackalloc float[most];
        Span<float> changes = stackalloc float[most];
        for (int done = 0; done < 8 * pass.Length; done += DataWords.BatchBits)
        {
            (int first, int count) = ((8 * pass.Start) + done, Math.Min(DataWords.BatchBits, (8 * pass.Length) - done));
            if (double.IsFinite(product))
            {
                words.Signs(first / 8, signs[..count]);
                Doubt.Factors(odds.Slice(done, Padded(count)), signs, product, changes);
                SetFactors(first, count, changes);
            }
            else if (MemoryMarshal.Cast<float, int>(_factors.AsSpan(first, count)).ContainsAnyExcept(0))
            {
                changes.Clear();
                SetFactors(first, count, changes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSuspects(JudgedRun pass, int most, Span<float> odds, List<int> suspects)
    {
        // Given that there is an error, the chance that bit i is the only one is its odds over (product - 1).
        double leastOdds = LeastChance * (Weigh(pass, odds) - 1);
        for (int found = 0; found < most && !double.IsInfinity(leastOdds); found++)
        {
            int weakest = TensorPrimitives.IndexOfMax<float>(odds);
            if (!(odds[weakest] > leastOdds))
            {
                return;
            }

            suspects.Add((8 * pass.Start) + weakest);
            odds[weakest] = 0;
        }
    }

    // Sets the priors of the bits whose factors change.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetFactors(int firstBit, int count, Span<float> changes)
    {
        Span<float> factors = _factors.AsSpan(firstBit, count);
        Span<int> bits = stackalloc int[count];
        int changed = 0;
        for (int i = 0; i < factors.Length; i++)
        {
            float factor = changes[i];
            (bits[changed], changes[changed]) = (firstBit + i, factor);
            changed += BitConverter.SingleToInt32Bits(factor) != BitConverter.SingleToInt32Bits(factors[i]) ? 1 : 0;
            factors[i] = factor;
        }

        Doubt.ToBiases(changes[..Padded(changed)]);
        words.Bias(bits[..changed], changes);
    }

    // Gives the odds against each bit, without our own doubt, and returns the product of (1 + odds).
    // That is one over the chance that all bits are right. Once it is too large for any use, it is infinite.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Weigh(JudgedRun pass, Span<float> allOdds)
    {
        Span<float> signs = stackalloc float[BitsWeighedTogether];
        double product = 1;
        for (int done = 0; done < 8 * pass.Length; done += BitsWeighedTogether)
        {
            (int first, int count) = ((8 * pass.Start) + done, Math.Min(BitsWeighedTogether, (8 * pass.Length) - done));
            Span<float> odds = allOdds.Slice(done, count);
            words.OddsAgainst(first, odds);
            ReadOnlySpan<float> factors = _factors.AsSpan(first, count);
            if (MemoryMarshal.Cast<float, int>(factors).ContainsAnyExcept(0))
            {
                words.Signs(first / 8, signs[..count]);
                Doubt.Remove(odds, factors, signs);
            }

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
