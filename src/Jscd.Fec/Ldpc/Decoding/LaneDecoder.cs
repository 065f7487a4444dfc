using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
    private readonly List<LaneWord> _words = [];
    private float[] _beliefs = [];

    public int ActiveWords { get; private set; }

    public bool IsActive(int word) => _words[word].Group is not null;

    public int IterationsOf(int word) => _words[word].Iterations;

    public void Reset(int words)
    {
        Reserve(words);
        foreach (LaneWord word in _words)
        {
            Stop(word);
            word.Iterations = 0;
        }
    }

    public ReadOnlySpan<byte> BitsOf(int word)
    {
        LaneWord state = _words[word];
        state.Group?.CopyDecisions(state.Lane, state.Bits);
        return state.Bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(int word, ReadOnlySpan<float> llrs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(llrs.Length, matrix.Bits);
        float* prior = Place(word).Priors;
        foreach (float belief in ToBeliefs(llrs))
        {
            *prior = belief;
            prior += TLanes.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OddsAgainst(ReadOnlySpan<WordBit> bits, Span<float> odds)
    {
        ReadOnlySpan<LaneWord> words = CollectionsMarshal.AsSpan(_words);
        (TRule local, int length) = (rule, matrix.Bits);
        for (int i = 0; i < bits.Length; i++)
        {
            float* priors = words[bits[i].Word].Priors;
            nint offset = Offset(bits[i].Bit, length);

            // The extrinsic beliefs follow the priors.
            odds[i] = priors is null ? 0 : local.OddsAgainst(priors[offset], priors[offset + (length * TLanes.Count)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetPriors(ReadOnlySpan<WordBit> bits, ReadOnlySpan<float> llrs)
    {
        ReadOnlySpan<LaneWord> words = CollectionsMarshal.AsSpan(_words);
        ReadOnlySpan<float> beliefs = ToBeliefs(llrs);
        int length = matrix.Bits;
        for (int i = 0; i < bits.Length; i++)
        {
            float* priors = words[bits[i].Word].Priors;
            if (priors is not null)
            {
                priors[Offset(bits[i].Bit, length)] = beliefs[i];
            }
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

            _messagePassing.Iterate(group);
            uint converged = _messagePassing.Converged(group.Decisions, group.ActiveLanes);
            for (uint lanes = group.ActiveLanes; lanes != 0; lanes &= lanes - 1)
            {
                LaneWord word = _words[group.WordInLane[BitOperations.TrailingZeroCount(lanes)]];
                word.Iterations++;
                if ((converged >> word.Lane & 1) != 0)
                {
                    group.CopyDecisions(word.Lane, word.Bits);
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
    private static nint Offset(int bit, int length) =>
        (uint)bit < (uint)length ? (nint)bit * TLanes.Count : throw new ArgumentOutOfRangeException(nameof(bit));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<float> ToBeliefs(ReadOnlySpan<float> llrs)
    {
        int padded = llrs.Length + Vector<float>.Count - 1;
        _beliefs = _beliefs.Length >= padded ? _beliefs : new float[2 * padded];
        llrs.CopyTo(_beliefs);
        foreach (ref Vector<float> some in MemoryMarshal.Cast<float, Vector<float>>(_beliefs.AsSpan(0, padded)))
        {
            some = rule.FromLlr(Vector.ClampNative(some, new Vector<float>(-Llr.Certain), new Vector<float>(Llr.Certain)));
        }

        return _beliefs.AsSpan(0, llrs.Length);
    }

    private void Reserve(int words)
    {
        while (_words.Count < words)
        {
            _words.Add(new LaneWord(new byte[matrix.Bits]));
        }
    }

    private LaneWord Place(int number)
    {
        Reserve(number + 1);
        LaneWord word = _words[number];
        Stop(word);
        LaneGroup? group = _groups.Find(group => group.FreeLanes > 0);
        if (group is null)
        {
            _groups.Add(group = new LaneGroup(matrix, TLanes.Count));
        }

        word.Seat(group, group.Claim(number));
        word.Iterations = 0;
        ActiveWords++;
        return word;
    }

    private void Stop(LaneWord word)
    {
        if (word.Group is not null)
        {
            word.Group.ActiveLanes &= ~(1u << word.Lane);
            word.Seat(null, 0);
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
                        _words[target.WordInLane[lane]].Seat(target, lane);
                    }
                }
            }
        }
    }
}
