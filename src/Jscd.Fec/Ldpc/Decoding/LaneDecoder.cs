using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Gives each active word a vector lane. Idle cores share the groups of words.</summary>
internal sealed unsafe class LaneDecoder<TLanes, TRule> : IWordDecoder
    where TLanes : unmanaged, ILanes<TLanes>
    where TRule : struct, ICheckRule<TLanes>
{
    private const int BatchBits = 512;

    private readonly int _length;
    private readonly TRule _rule;
    private readonly MessagePassing<TLanes, TRule> _messagePassing;
    private readonly LaneGroups _spare;
    private readonly ConcurrentQueue<IWordDecoder> _pool;
    private readonly Action<int> _iterateGroup;
    private readonly List<LaneGroup> _groups = [];
    private readonly List<LaneGroup> _emptied = [];
    private readonly List<LaneWord> _words = [];

    // For each word, the address of its first bit's prior, or 0 if it is not active.
    private readonly List<nint> _seats = [];

    public LaneDecoder(
        ParityCheckMatrix matrix,
        TRule rule,
        MessagePassing<TLanes, TRule> messagePassing,
        LaneGroups spare,
        ConcurrentQueue<IWordDecoder> pool
    )
    {
        _length = matrix.Bits;
        _rule = rule;
        _messagePassing = messagePassing;
        _spare = spare;
        _pool = pool;
        _iterateGroup = group => Iterate(_groups[group]);
    }

    public int ActiveWords { get; private set; }

    public bool IsActive(int word) => _words[word].Group is not null;

    public int IterationsOf(int word) => _words[word].Iterations;

    public void Reset(int words)
    {
        Reserve(words);
        for (int word = 0; word < _words.Count; word++)
        {
            Stop(word);
            _words[word].Iterations = 0;
        }

        ActiveWords = 0;
        ReturnEmptyGroups();
    }

    public ReadOnlySpan<byte> BitsOf(int word)
    {
        LaneWord state = _words[word];
        state.Group?.CopyDecisions(state.Lane, state.Bits);
        return state.Bits;
    }

    public void Start(int word, ReadOnlySpan<float> llrs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(llrs.Length, _length);
        Place(word);
        SetPriors(word, llrs);
    }

    public void StartAll(int words, int bits, LlrSource source)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bits, _length);
        for (int word = 0; word < words; word++)
        {
            Place(word);
        }

        source.ShareOut(words, TLanes.Count, bits, (word, llrs) => SetPriors(word, llrs));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void OddsAgainst(ReadOnlySpan<WordBit> bits, Span<float> odds)
    {
        TRule rule = _rule;
        float* certain = stackalloc float[TLanes.Count + 1];
        certain[0] = certain[TLanes.Count] = float.PositiveInfinity;
        odds = odds[..bits.Length];
        float** priors = stackalloc float*[BatchBits];
        for (int first = 0; first < bits.Length; first += BatchBits)
        {
            ReadOnlySpan<WordBit> batch = bits.Slice(first, Math.Min(BatchBits, bits.Length - first));
            Find(batch, certain, priors);
            Span<float> posteriors = odds.Slice(first, batch.Length);
            for (int i = 0; i < posteriors.Length; i++)
            {
                posteriors[i] = rule.Posterior(priors[i][0], priors[i][TLanes.Count]);
            }
        }

        foreach (ref Vector<float> some in MemoryMarshal.Cast<float, Vector<float>>(odds))
        {
            some = rule.OddsAgainst(some);
        }

        foreach (ref float one in odds[^(odds.Length % Vector<float>.Count)..])
        {
            one = rule.OddsAgainst(new Vector<float>(one))[0];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void SetPriors(ReadOnlySpan<WordBit> bits, ReadOnlySpan<float> llrs)
    {
        float** priors = stackalloc float*[BatchBits];
        float* beliefs = stackalloc float[BatchBits + 1];
        for (int first = 0; first < bits.Length; first += BatchBits)
        {
            ReadOnlySpan<WordBit> batch = bits.Slice(first, Math.Min(BatchBits, bits.Length - first));
            Find(batch, beliefs + BatchBits, priors);
            ToBeliefs(llrs.Slice(first, batch.Length), beliefs);
            for (int i = 0; i < batch.Length; i++)
            {
                *priors[i] = beliefs[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void SetPriors(int word, ReadOnlySpan<float> llrs)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(llrs.Length, _length);
        float* beliefs = stackalloc float[BatchBits];
        float* prior = (float*)_seats[word];
        for (int first = 0; first < llrs.Length && prior is not null; first += BatchBits)
        {
            int count = Math.Min(BatchBits, llrs.Length - first);
            ToBeliefs(llrs.Slice(first, count), beliefs);
            for (nint bit = 0; bit < count; bit++, prior += 2 * TLanes.Count)
            {
                *prior = beliefs[bit];
            }
        }
    }

    public void Iterate()
    {
        LanePacking.Repack(_groups, _emptied);
        Cores.Share(_groups.Count, _iterateGroup);
        ReturnEmptyGroups();
        ActiveWords = 0;
        foreach (LaneGroup group in _groups)
        {
            ActiveWords += BitOperations.PopCount(group.ActiveLanes);
        }
    }

    public void Dispose()
    {
        Reset(0);
        _pool.Enqueue(this);
    }

    // Finds the bits' priors, and starts to fetch them. Which words are active is as good as random, so it does not branch on that.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Find(ReadOnlySpan<WordBit> bits, float* forInactive, float** priors)
    {
        ReadOnlySpan<nint> seats = CollectionsMarshal.AsSpan(_seats);
        uint length = (uint)_length;
        foreach (ref readonly WordBit bit in bits)
        {
            nint seat = seats[bit.Word];
            nint prior =
                (uint)bit.Bit < length ? seat + ((nint)bit.Bit * 2 * sizeof(TLanes)) : throw new ArgumentOutOfRangeException(nameof(bits));
            nint isActive = (seat | -seat) >> ((8 * sizeof(nint)) - 1);
            prior = (nint)forInactive + ((prior - (nint)forInactive) & isActive);
            Processor.Prefetch((void*)prior);
            *priors = (float*)prior;
            priors++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToBeliefs(ReadOnlySpan<float> llrs, float* beliefs)
    {
        TRule rule = _rule;
        ReadOnlySpan<Vector<float>> whole = MemoryMarshal.Cast<float, Vector<float>>(llrs);
        for (int i = 0; i < whole.Length; i++)
        {
            rule.FromLlr(Llr.Clip(whole[i])).Store(beliefs + (i * Vector<float>.Count));
        }

        if (llrs.Length % Vector<float>.Count is > 0 and int rest)
        {
            Vector<float> last = default;
            llrs[^rest..].CopyTo(new Span<float>(&last, rest));
            rule.FromLlr(Llr.Clip(last)).Store(beliefs + llrs.Length - rest);
        }
    }

    private void Iterate(LaneGroup group)
    {
        _messagePassing.Iterate(group);
        group.FreshLanes = 0;
        group.Donor = null;
        uint converged = _messagePassing.Converged(group.Decisions, group.ActiveLanes);
        for (uint lanes = group.ActiveLanes; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            int word = group.WordInLane[lane];
            Seat(word, group, lane);
            _words[word].Iterations++;
            if ((converged >> lane & 1) != 0)
            {
                group.CopyDecisions(lane, _words[word].Bits);
                Stop(word);
            }
        }
    }

    private void ReturnEmptyGroups()
    {
        foreach (LaneGroup group in _groups)
        {
            if (group.ActiveLanes == 0)
            {
                _emptied.Add(group);
            }
        }

        _groups.RemoveAll(group => group.ActiveLanes == 0);
        foreach (LaneGroup group in _emptied)
        {
            _spare.Return(group);
        }

        _emptied.Clear();
    }

    private void Reserve(int words)
    {
        while (_words.Count < words)
        {
            _words.Add(new LaneWord(new byte[_length]));
            _seats.Add(0);
        }
    }

    private void Place(int word)
    {
        Reserve(word + 1);
        ActiveWords += IsActive(word) ? 0 : 1;
        Stop(word);
        LaneGroup? group = _groups.FindLast(group => group.FreeLanes > 0);
        if (group is null)
        {
            _groups.Add(group = _spare.Rent());
            _emptied.EnsureCapacity(_groups.Count);
        }

        Seat(word, group, group.Claim(word));
        _words[word].Iterations = 0;
    }

    private void Seat(int word, LaneGroup group, int lane)
    {
        _words[word].Group = group;
        _words[word].Lane = lane;
        CollectionsMarshal.AsSpan(_seats)[word] = (nint)(group.Beliefs + lane);
    }

    private void Stop(int word)
    {
        _words[word].Group?.ActiveLanes &= ~(1u << _words[word].Lane);
        _words[word].Group = null;
        CollectionsMarshal.AsSpan(_seats)[word] = 0;
    }
}
