using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Gives each active word a vector lane, and packs the words into fewer groups as others converge.</summary>
internal sealed unsafe class LaneDecoder<TLanes, TRule>(
    ParityCheckMatrix matrix,
    TRule rule,
    Schedule schedule,
    ConcurrentQueue<LaneDecoder<TLanes, TRule>> pool
) : IWordDecoder
    where TLanes : unmanaged, ILanes<TLanes>
    where TRule : struct, ICheckRule<TLanes>
{
    private readonly MessagePassing<TLanes, TRule> _messagePassing = new(matrix, rule, schedule);
    private readonly List<LaneGroup> _groups = [];
    private readonly List<Word> _words = [];
    private readonly ushort[] _decisions = new ushort[matrix.Bits];
    private readonly float[] _beliefs = new float[matrix.Bits + Vector<float>.Count];

    public int ActiveWords { get; private set; }

    public bool IsActive(int word) => _words[word].Group is not null;

    public int IterationsOf(int word) => _words[word].Iterations;

    public ReadOnlySpan<byte> BitsOf(int word) => _words[word].Bits;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(int word, ReadOnlySpan<float> llrs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(llrs.Length, matrix.Bits);
        Word state = Place(word);
        llrs.CopyTo(_beliefs);
        for (int bit = 0; bit < llrs.Length; bit += Vector<float>.Count)
        {
            ToBelief(new Vector<float>(_beliefs, bit)).CopyTo(_beliefs, bit);
        }

        float* priors = state.Group!.Priors + state.Lane;
        for (int bit = 0; bit < llrs.Length; bit++)
        {
            priors[bit * TLanes.Count] = _beliefs[bit];
        }
    }

    public float OddsAgainst(int word, int bit) =>
        _words[word] is { Group: { } group } state
            ? rule.OddsAgainst(group.Priors[Offset(state, bit)], group.Extrinsic[Offset(state, bit)])
            : 0;

    public void SetPrior(int word, int bit, float llr)
    {
        if (_words[word] is { Group: { } group } state)
        {
            group.Priors[Offset(state, bit)] = ToBelief(new Vector<float>(llr))[0];
        }
    }

    public void Iterate()
    {
        Repack();
        foreach (LaneGroup group in _groups)
        {
            if (group.ActiveLanes == 0)
            {
                continue;
            }

            _messagePassing.Iterate(group, _decisions);
            RecordDecisions(group);
            uint converged = _messagePassing.Converged(_decisions, group.ActiveLanes);
            for (uint lanes = group.ActiveLanes; lanes != 0; lanes &= lanes - 1)
            {
                Word word = _words[group.WordInLane[BitOperations.TrailingZeroCount(lanes)]];
                word.Iterations++;
                if ((converged >> word.Lane & 1) != 0)
                {
                    Stop(word);
                }
            }

            group.FreshLanes = 0;
        }
    }

    /// <summary>Hands the decoder back for another frame, since its megabytes of messages are costly to allocate.</summary>
    public void Dispose()
    {
        _words.ForEach(Stop);
        pool.Enqueue(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> ToBelief(Vector<float> llrs) =>
        rule.FromLlr(Vector.ClampNative(llrs, new Vector<float>(-Llr.Certain), new Vector<float>(Llr.Certain)));

    private int Offset(Word word, int bit) =>
        (uint)bit < matrix.Bits ? (bit * TLanes.Count) + word.Lane : throw new ArgumentOutOfRangeException(nameof(bit));

    private Word Place(int number)
    {
        while (_words.Count <= number)
        {
            _words.Add(new Word(new byte[matrix.Bits]));
        }

        Word word = _words[number];
        Stop(word);
        word.Group = _groups.Find(group => group.FreeLanes > 0);
        if (word.Group is null)
        {
            _groups.Add(word.Group = new LaneGroup(matrix, TLanes.Count));
        }

        (word.Lane, word.Iterations) = (word.Group.Claim(number), 0);
        ActiveWords++;
        return word;
    }

    private void Stop(Word word)
    {
        if (word.Group is not null)
        {
            word.Group.ActiveLanes &= ~(1u << word.Lane);
            word.Group = null;
            ActiveWords--;
        }
    }

    // Empties the least used group for as long as the others have room for its words.
    private void Repack()
    {
        while (true)
        {
            (LaneGroup? emptiest, int freeLanes) = (null, 0);
            foreach (LaneGroup group in _groups)
            {
                if (group.ActiveLanes != 0)
                {
                    emptiest = group.FreeLanes >= (emptiest?.FreeLanes ?? 0) ? group : emptiest;
                    freeLanes += group.FreeLanes;
                }
            }

            if (emptiest is null || freeLanes < TLanes.Count)
            {
                return;
            }

            foreach (LaneGroup target in _groups)
            {
                if (target != emptiest && target.ActiveLanes != 0)
                {
                    emptiest.MoveWordsTo(target);
                    for (uint lanes = target.ActiveLanes; lanes != 0; lanes &= lanes - 1)
                    {
                        int lane = BitOperations.TrailingZeroCount(lanes);
                        Word moved = _words[target.WordInLane[lane]];
                        (moved.Group, moved.Lane) = (target, lane);
                    }
                }
            }
        }
    }

    // After a word's first iteration few of its decisions change, so only the changes are copied out.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RecordDecisions(LaneGroup group)
    {
        ReadOnlySpan<ushort> now = _decisions,
            before = group.Decisions;
        for (uint lanes = group.ActiveLanes & group.FreshLanes; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes),
                bit = 0;
            Span<byte> bits = _words[group.WordInLane[lane]].Bits;
            for (; bit <= bits.Length - Vector<byte>.Count; bit += Vector<byte>.Count)
            {
                Vector<ushort> low = new(now[bit..]),
                    high = new(now[(bit + Vector<ushort>.Count)..]);
                (Vector.Narrow(low >>> lane, high >>> lane) & Vector<byte>.One).CopyTo(bits[bit..]);
            }

            for (; bit < bits.Length; bit++)
            {
                bits[bit] = (byte)(now[bit] >> lane & 1);
            }
        }

        uint continuing = group.ActiveLanes & ~group.FreshLanes;
        for (int bit = 0; continuing != 0 && bit < now.Length; bit++)
        {
            for (uint changed = (uint)(now[bit] ^ before[bit]) & continuing; changed != 0; changed &= changed - 1)
            {
                _words[group.WordInLane[BitOperations.TrailingZeroCount(changed)]].Bits[bit] ^= 1;
            }
        }

        now.CopyTo(group.Decisions);
    }

    private sealed record Word(byte[] Bits)
    {
        /// <summary>Null unless the word is active.</summary>
        public LaneGroup? Group { get; set; }

        public int Lane { get; set; }

        public int Iterations { get; set; }
    }
}
