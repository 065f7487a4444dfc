using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Modelling;

namespace Jscd.Jpeg2000.Search;

/// <summary>A place where a guess at a block goes on: by its next bit, or from the end of a valid pass into the next.</summary>
internal struct Fork
{
    public PassCursor Cursor;

    /// <summary>The pass that it is in, among the search's starts.</summary>
    public int Start;

    /// <summary>As <see cref="ISoftBits.At"/> takes them.</summary>
    public uint Guessed;
}

/// <summary>The guesses of one search, with the best open branch to hand. Branch 2f + b leaves fork f by the bit b.</summary>
/// <remarks>
/// A branch's metric is the log of how much likelier it makes what arrived than random bits would. Whatever might follow an open
/// branch leaves that as it is on average, so the open branches together weigh every segment, whether it was tried or not.
/// </remarks>
/// <param name="isExact">Whether a guess may go against a bit's soft value only if that is 0.</param>
internal sealed class GuessTree(bool isExact)
{
    public const int None = -1;

    /// <summary>A search ends at this metric, and the next goes on from what it has settled.</summary>
    public const float MostMetric = 2000;

    // How far below the peak a branch may still be taken. A wrong guess at an erased byte can decode nearly as the right one
    // does, and climb until the code ties a later byte to it, so there the peak says little.
    private const float SoftDepth = 24;
    private const float ExactDepth = 400;
    private const int BucketsInNat = 2;

    private readonly int[] _buckets = new int[(int)(MostMetric + ExactDepth + 1) * BucketsInNat];
    private readonly float _depth = isExact ? ExactDepth : SoftDepth;
    private Fork[] _forks = new Fork[1024];
    private Node[] _nodes = new Node[1024];
    private Branch[] _branches = new Branch[2048];
    private Tally[] _tallies = [];
    private int _top;

    public int Forks { get; private set; }

    /// <summary>The best metric of any fork.</summary>
    public float Peak { get; private set; }

    /// <summary>The most bits that any guess has.</summary>
    public int Reach { get; private set; }

    public ref Fork this[int fork] => ref _forks[fork];

    public void Clear()
    {
        Array.Fill(_buckets, None);
        Forks = Reach = _top = 0;
        Peak = 0;
    }

    /// <summary>Makes room for the next fork. It becomes part of the tree only by <see cref="Grow"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Fork Draft()
    {
        if (Forks == _forks.Length)
        {
            Array.Resize(ref _forks, 2 * Forks);
            Array.Resize(ref _nodes, 2 * Forks);
            Array.Resize(ref _branches, 4 * Forks);
        }

        return ref _forks[Forks];
    }

    public bool EndsPass(int fork) => _nodes[fork].Soft is null;

    public sbyte SoftOf(int fork) => _nodes[fork].Soft!.Value;

    public float MetricOf(int branch) => _branches[branch].Metric;

    /// <summary>Adds the draft.</summary>
    /// <param name="parent">The branch that leads to it.</param>
    /// <param name="metric">Its own.</param>
    /// <param name="soft">That of its next bit. Null at the end of a pass, where it has only branch 0.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Grow(int parent, float metric, sbyte? soft)
    {
        int fork = Forks++;
        int bits = parent == None ? 0 : _nodes[parent / 2].Bits + (EndsPass(parent / 2) ? 0 : 1);
        _nodes[fork] = new Node(parent, bits, soft);
        Peak = Math.Max(Peak, metric);
        Reach = Math.Max(Reach, bits + (soft is null ? 0 : 1));
        if (soft is not { } value)
        {
            _branches[(2 * fork) + 1] = default;
            Offer(2 * fork, metric);
            return;
        }

        int likelier = value < 0 ? 1 : 0;
        if (isExact && value != 0)
        {
            _branches[(2 * fork) + 1 - likelier] = default;
        }
        else
        {
            Offer((2 * fork) + 1 - likelier, metric + SoftBits.LogChance(value, 1 - likelier));
        }

        Offer((2 * fork) + likelier, metric + SoftBits.LogChance(value, likelier));
    }

    /// <summary>The best branch that has not been taken yet, if it is above a metric. It stays open until it is closed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(float least, out int branch)
    {
        int lowest = Math.Max(0, BucketOf(Math.Max(least, Peak - _depth)));
        while (_top >= lowest && _buckets[_top] == None)
        {
            _top--;
        }

        branch = _top >= lowest ? _buckets[_top] : None;
        if (branch != None)
        {
            _buckets[_top] = _branches[branch].Next;
        }

        return branch != None;
    }

    /// <summary>From now on it counts only by the fork that it leads to, if any.</summary>
    public void Close(int branch) => _branches[branch].IsOpen = false;

    /// <summary>Writes the bits that lead to a fork, from the start of its pass, into bytes that are 0.</summary>
    public void ReadPass(int fork, Span<byte> bytes)
    {
        for (int bit = (8 * bytes.Length) - 1; bit >= 0; bit--)
        {
            int branch = _nodes[fork].Parent;
            bytes[bit / 8] |= (byte)((branch & 1) << (7 - (bit % 8)));
            fork = branch / 2;
        }
    }

    /// <summary>For each bit within <see cref="Reach"/>, what all the guesses say of it, apart from its own soft value.</summary>
    /// <returns>False if every guess has been ruled out.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Weigh(Span<float> llrs)
    {
        _tallies = _tallies.Length > Reach ? _tallies : new Tally[2 * (Reach + 1)];
        Array.Clear(_tallies, 0, Reach + 1);
        float best = isExact ? BestOpenMetric() : Peak;
        float total = 0;
        for (int fork = Forks - 1; fork >= 0; fork--)
        {
            (int parent, int bits, sbyte? soft) = _nodes[fork];
            int bitsOfBranch = bits + (soft is null ? 0 : 1);
            float zero = WeightOf(2 * fork, bitsOfBranch, best);
            float one = WeightOf((2 * fork) + 1, bitsOfBranch, best);
            if (soft is { } value)
            {
                _tallies[bits].Zero += zero / LogOdds.Chance(SoftBits.Llr(value));
                _tallies[bits].One += one / LogOdds.Chance(-SoftBits.Llr(value));
            }

            total = zero + one;
            if (parent != None)
            {
                _branches[parent].Weight = total;
            }
        }

        // A guess that stops short of a bit speaks for both its values alike.
        float undecided = 1e-30f;
        for (int bit = 0; bit < Reach; bit++)
        {
            undecided += _tallies[bit].Stopped;
            llrs[bit] = LogOdds.Log(_tallies[bit].Zero + undecided) - LogOdds.Log(_tallies[bit].One + undecided);
        }

        return total > 0;
    }

    private int BucketOf(float metric) => (int)((Math.Min(metric, MostMetric) + _depth) * BucketsInNat);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float BestOpenMetric()
    {
        float best = float.MinValue;
        foreach (Branch branch in _branches.AsSpan(0, 2 * Forks))
        {
            best = branch.IsOpen ? Math.Max(best, branch.Metric) : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float WeightOf(int branch, int bits, float best)
    {
        if (!_branches[branch].IsOpen)
        {
            return _branches[branch].Weight;
        }

        float weight = LogOdds.Exp(_branches[branch].Metric - best);
        _tallies[bits].Stopped += weight;
        return weight;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(int branch, float metric)
    {
        _branches[branch] = new Branch { Metric = metric, IsOpen = true };
        if (metric > Peak - _depth)
        {
            int bucket = BucketOf(metric);
            _branches[branch].Next = _buckets[bucket];
            _buckets[bucket] = branch;
            _top = Math.Max(_top, bucket);
        }
    }

    private readonly record struct Node(int Parent, int Bits, sbyte? Soft);

    private record struct Branch(float Metric, float Weight, int Next, bool IsOpen);

    private record struct Tally(float Zero, float One, float Stopped);
}
