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
    private readonly List<Pass> _rejected = [];
    private int _longestBits;

    // That happens only after a lost verdict.
    private bool _listsSomeTwice;

    /// <summary>The rule has just set the priors of these runs afresh, which ends any doubt on them.</summary>
    public void Apply(JudgedRun[] changes)
    {
        foreach (JudgedRun run in changes)
        {
            if (run.Standing == Standing.Rejected)
            {
                Pass? listed = _standings[run.Start] == Standing.Rejected ? _rejected.Find(pass => pass.Run == run) : null;
                listed?.Factors = null;
                _listsSomeTwice |= listed is not null;
                _rejected.Add(listed ?? new Pass(run));
                _longestBits = Math.Max(_longestBits, 8 * run.Length);
            }

            _standings.AsSpan(run.Start, run.Length).Fill(run.Standing);
        }

        _rejected.RemoveAll(pass => _standings[pass.Run.Start] != Standing.Rejected);
    }

    /// <summary>Leans each bit of a rejected pass against its present value, by how likely all the others are to be right.</summary>
    public void CastDoubt()
    {
        // A pass's second turn must see what its first did.
        if (_listsSomeTwice)
        {
            words.Settle();
        }

        words.PrepareToShare();
        Share(_listsSomeTwice ? int.MaxValue : PassesInPiece, (_, pass, odds) =>
        {
            if (words.StandsAsJudged(pass.Run))
            {
                CastDoubt(pass, odds);
            }
        });
    }

    /// <summary>The bits that are likeliest to be their pass's only error, pass by pass, with the likeliest first.</summary>
    public int[] Suspects(int mostInPass)
    {
        var found = new List<int>[(_rejected.Count + PassesInPiece - 1) / PassesInPiece];
        Share(PassesInPiece, (piece, pass, odds) => AddSuspects(pass, mostInPass, odds.AsSpan(0, pass.Bits), found[piece] ??= []));
        return [.. found.SelectMany(suspects => suspects)];
    }

    private static int Padded(int count) => (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    // Gives the work each pass, with the number of its piece and room for its odds.
    private void Share(int passesInPiece, Action<int, Pass, float[]> work) => Pieces.Share(_rejected.Count, passesInPiece, (first, count) =>
        {
            float[] odds = ArrayPool<float>.Shared.Rent(Padded(_longestBits));
            foreach (Pass pass in CollectionsMarshal.AsSpan(_rejected).Slice(first, count))
            {
                work(first / passesInPiece, pass, odds);
            }

            ArrayPool<float>.Shared.Return(odds);
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CastDoubt(Pass pass, Span<float> odds)
    {
        double product = Weigh(pass, odds);
        if (!double.IsFinite(product) && pass.Factors is null)
        {
            return;
        }

        pass.Factors ??= new float[pass.Bits];
        int most = Padded(Math.Min(DataWords.BatchBits, pass.Bits));
        Span<float> signs = stackalloc float[most];
        Span<float> changes = stackalloc float[most];
        for (int done = 0; done < pass.Bits; done += DataWords.BatchBits)
        {
            (int first, int count) = (pass.FirstBit + done, Math.Min(DataWords.BatchBits, pass.Bits - done));
            if (double.IsFinite(product))
            {
                words.Signs(first / 8, signs[..count]);
                Doubt.Factors(odds.Slice(done, Padded(count)), signs, product, changes);
            }
            else
            {
                changes.Clear();
            }

            SetFactors(first, pass.Factors.AsSpan(done, count), changes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSuspects(Pass pass, int most, Span<float> odds, List<int> suspects)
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

            suspects.Add(pass.FirstBit + weakest);
            odds[weakest] = 0;
        }
    }

    // Sets the priors of the bits whose factors change.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetFactors(int firstBit, Span<float> factors, Span<float> changes)
    {
        Span<int> bits = stackalloc int[factors.Length];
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
    private double Weigh(Pass pass, Span<float> allOdds)
    {
        Span<float> signs = stackalloc float[BitsWeighedTogether];
        double product = 1;
        for (int done = 0; done < pass.Bits; done += BitsWeighedTogether)
        {
            (int first, int count) = (pass.FirstBit + done, Math.Min(BitsWeighedTogether, pass.Bits - done));
            Span<float> odds = allOdds.Slice(done, count);
            words.OddsAgainst(first, odds);
            if (pass.Factors is { } factors)
            {
                words.Signs(first / 8, signs[..count]);
                Doubt.Remove(odds, factors.AsSpan(done, count), signs);
            }

            product = Doubt.Product(product, odds);
            if (product > Doubt.Most / LeastChance)
            {
                return double.PositiveInfinity;
            }
        }

        return product;
    }

    private sealed class Pass(JudgedRun run)
    {
        public JudgedRun Run => run;

        public int FirstBit => 8 * run.Start;

        public int Bits => 8 * run.Length;

        /// <summary>What each bit's P(0)/P(1) was last multiplied by. Null until it has been doubted.</summary>
        public float[]? Factors { get; set; }
    }
}
