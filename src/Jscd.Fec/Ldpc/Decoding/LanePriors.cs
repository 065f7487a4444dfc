using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Turns rows of LLRs into the priors of a <see cref="LaneGroup"/>.</summary>
internal static unsafe class LanePriors<TLanes, TRule>
    where TLanes : unmanaged, ILanes<TLanes>
    where TRule : struct, ICheckRule<TLanes>
{
    // The beliefs of so many bits stay in the first cache while each lane is written in turn.
    private const int BlockBits = 128;

    /// <summary>For the first bits of each active word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(in TRule rule, int bits, LlrSource source, LaneGroup group)
    {
        float[] rows = ArrayPool<float>.Shared.Rent(bits * TLanes.Count);
        for (uint lanes = group.ActiveLanes; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            source(group.WordInLane[lane], rows.AsSpan(lane * bits, bits));
        }

        for (int first = 0; first < bits; first += BlockBits)
        {
            float* block = group.Beliefs + (first * 2 * TLanes.Count);
            for (uint lanes = group.ActiveLanes; lanes != 0; lanes &= lanes - 1)
            {
                int lane = BitOperations.TrailingZeroCount(lanes);
                Write(rule, rows.AsSpan((lane * bits) + first, Math.Min(BlockBits, bits - first)), block + lane);
            }
        }

        ArrayPool<float>.Shared.Return(rows);
    }

    /// <summary>For consecutive bits of one lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Write(in TRule rule, ReadOnlySpan<float> llrs, float* prior)
    {
        float* beliefs = stackalloc float[BlockBits];
        for (int first = 0; first < llrs.Length; first += BlockBits)
        {
            int count = Math.Min(BlockBits, llrs.Length - first);
            ToBeliefs(rule, llrs.Slice(first, count), beliefs);
            int* from = (int*)beliefs;
            int* to = (int*)prior + (first * 2 * TLanes.Count);
            int* end = from + count;
            for (; from + 4 <= end; from += 4, to += 8 * TLanes.Count)
            {
                to[0] = from[0];
                to[2 * TLanes.Count] = from[1];
                to[4 * TLanes.Count] = from[2];
                to[6 * TLanes.Count] = from[3];
            }

            for (; from < end; from++, to += 2 * TLanes.Count)
            {
                *to = *from;
            }
        }
    }

    /// <summary>There must be room for whole vectors of beliefs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToBeliefs(in TRule rule, ReadOnlySpan<float> llrs, float* beliefs)
    {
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
}
