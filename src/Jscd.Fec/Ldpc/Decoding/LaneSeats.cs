using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Where each active word's beliefs lie, for reading and setting those of single bits.</summary>
internal sealed unsafe class LaneSeats<TLanes, TRule>(TRule checkRule, int wordBits)
    where TLanes : unmanaged, ILanes<TLanes>
    where TRule : struct, ICheckRule<TLanes>
{
    private const int BatchBits = 512;

    private readonly TRule _rule = checkRule;
    private readonly List<nint> _seats = [];

    /// <summary>The prior of a word's first bit. Null unless the word is active.</summary>
    public float* this[int word]
    {
        get => (float*)_seats[word];
        set => CollectionsMarshal.AsSpan(_seats)[word] = (nint)value;
    }

    public void Add() => _seats.Add(0);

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
            LanePriors<TLanes, TRule>.ToBeliefs(_rule, llrs.Slice(first, batch.Length), beliefs);
            for (int i = 0; i < batch.Length; i++)
            {
                *priors[i] = beliefs[i];
            }
        }
    }

    // Finds the bits' priors, and starts to fetch them. Which words are active is as good as random, so it does not branch on that.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Find(ReadOnlySpan<WordBit> bits, float* forInactive, float** priors)
    {
        ReadOnlySpan<nint> seats = CollectionsMarshal.AsSpan(_seats);
        uint length = (uint)wordBits;
        foreach (ref readonly WordBit bit in bits)
        {
            nint seat = seats[bit.Word];
            nint prior =
                (uint)bit.Bit < length ? seat + ((nint)bit.Bit * 2 * sizeof(TLanes)) : throw new ArgumentOutOfRangeException(nameof(bits));
            nint isActive = (seat | -seat) >> ((8 * sizeof(nint)) - 1);
            prior = (nint)forInactive + ((prior - (nint)forInactive) & isActive);
            Cache.Prefetch((void*)prior);
            *priors = (float*)prior;
            priors++;
        }
    }
}
