using System.Collections.Concurrent;
using System.Numerics;
using Jscd.Core;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Gives each active word a vector lane. Idle cores share the groups of words.</summary>
internal sealed unsafe class LaneDecoder<TLanes, TRule> : IWordDecoder
    where TLanes : unmanaged, ILanes<TLanes>
    where TRule : struct, ICheckRule<TLanes>
{
    private readonly int _length;
    private readonly TRule _rule;
    private readonly MessagePassing<TLanes, TRule> _messagePassing;
    private readonly LaneGroups _spare;
    private readonly ConcurrentQueue<IWordDecoder> _pool;
    private readonly Action<int> _iterateGroup;
    private readonly List<LaneGroup> _groups = [];
    private readonly List<LaneGroup> _emptied = [];
    private readonly List<LaneWord> _words = [];
    private readonly LaneSeats<TLanes, TRule> _seats;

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
        _seats = new(rule, matrix.Bits);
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
        LanePriors<TLanes, TRule>.Write(_rule, llrs, _seats[word]);
    }

    public void StartAll(int words, int bits, LlrSource source)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bits, _length);
        Reset(words);
        for (int word = 0; word < words; word++)
        {
            Place(word);
        }

        SetAllPriors(bits, source);
    }

    public void OddsAgainst(ReadOnlySpan<WordBit> bits, Span<float> odds) => _seats.OddsAgainst(bits, odds);

    public void SetPriors(ReadOnlySpan<WordBit> bits, ReadOnlySpan<float> llrs) => _seats.SetPriors(bits, llrs);

    public void SetAllPriors(int bits, LlrSource source)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bits, _length);
        Cores.Share(_groups.Count, group => LanePriors<TLanes, TRule>.Write(_rule, bits, source, _groups[group]));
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
            _seats.Add();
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
        _seats[word] = group.Beliefs + lane;
    }

    private void Stop(int word)
    {
        _words[word].Group?.ActiveLanes &= ~(1u << _words[word].Lane);
        _words[word].Group = null;
        _seats[word] = null;
    }
}
