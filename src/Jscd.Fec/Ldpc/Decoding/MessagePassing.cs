using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>One iteration on a <see cref="LaneGroup"/>, under either schedule. Several threads may each run one at once.</summary>
/// <remarks>While it lasts, each bit's posterior stands in the place of its prior.</remarks>
internal sealed unsafe class MessagePassing<TLanes, TRule>(ParityCheckMatrix matrix, TRule rule, Schedule schedule)
    where TLanes : unmanaged, ILanes<TLanes>
    where TRule : struct, ICheckRule<TLanes>
{
    // The messages outgrow the cache, and the processor's own prefetch stops at the end of each page.
    private const int VectorsAhead = 128;

    // Few enough that the next ones arrive from memory while these are updated.
    private const int EdgesMendedTogether = 48;

    // For each edge, the bytes from the first bit's beliefs to those of its own.
    private readonly uint[] _offsets = Array.ConvertAll(matrix.EdgeBits, bit => (uint)(bit * 2 * sizeof(TLanes)));
    private readonly ConcurrentQueue<AlignedFloats> _scratch = [];

    /// <summary>Leaves the new decisions in the group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Iterate(LaneGroup group)
    {
        if (!_scratch.TryDequeue(out AlignedFloats? scratch))
        {
            scratch = new AlignedFloats((matrix.Bits + (2 * matrix.MaxCheckWeight)) * TLanes.Count);
        }

        var priors = (TLanes*)scratch.Start;
        bool isFirstFlood = schedule == Schedule.Flooding && (group.ActiveLanes & ~group.FreshLanes) == 0;
        Open(group, priors, isFirstFlood);
        if (isFirstFlood)
        {
            UpdateChecks<FirstFlood>(group, priors + matrix.Bits);
            Interlocked.MemoryBarrier();
        }
        else if (schedule == Schedule.Flooding)
        {
            UpdateChecks<Flood>(group, priors + matrix.Bits);
        }
        else
        {
            UpdateChecks<Layered>(group, priors + matrix.Bits);
        }

        Close(group, priors);
        _scratch.Enqueue(scratch);
    }

    /// <summary>Those of the given lanes whose decisions meet every check.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Converged(ReadOnlySpan<ushort> decisions, uint lanes)
    {
        int[] firstEdge = matrix.FirstEdge;
        fixed (ushort* ones = decisions)
        fixed (int* edgeBits = matrix.EdgeBits)
        {
            uint* bit = (uint*)edgeBits;
            for (int check = 1; check < firstEdge.Length && lanes != 0; check++)
            {
                int odd = 0;
                uint* end = (uint*)edgeBits + firstEdge[check];
                for (; bit + 4 <= end; bit += 4)
                {
                    odd ^= ones[bit[0]] ^ ones[bit[1]] ^ ones[bit[2]] ^ ones[bit[3]];
                }

                for (; bit < end; bit++)
                {
                    odd ^= ones[*bit];
                }

                lanes &= (uint)~odd;
            }
        }

        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes* At(TLanes* vectors, nint edge) => (TLanes*)((byte*)vectors + (edge * (sizeof(TLanes) / sizeof(uint))));

    // Fetches the adopted words' part of some of a group's vectors.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fetch(LaneGroup group, TLanes* vectors, nint count)
    {
        TLanes adopted = TLanes.Mask(group.AdoptedLanes);
        TLanes lanes = MemoryMarshal.Read<TLanes>(MemoryMarshal.AsBytes(group.DonorLanes.AsSpan()));
        TLanes* donors = (TLanes*)group.Donor!.Beliefs + (vectors - (TLanes*)group.Beliefs);
        for (nint i = 0; i < count; i++)
        {
            Cache.Prefetch(donors + i + VectorsAhead);
            vectors[i] = TLanes.Select(adopted, TLanes.Shuffle(donors[i], lanes), vectors[i]);
        }
    }

    // In a word's first flooding iteration a bit tells all its checks the same, so that is worked out here, once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Open(LaneGroup group, TLanes* priors, bool isFirstFlood)
    {
        TRule local = rule;
        var beliefs = (TLanes*)group.Beliefs;
        if (group.Donor is not null)
        {
            Fetch(group, beliefs, 2 * matrix.Bits);
        }

        TLanes neutral = TLanes.All(local.Neutral);
        TLanes fresh = TLanes.Mask(group.FreshLanes | ~group.ActiveLanes);
        for (TLanes* end = priors + matrix.Bits; priors < end; priors++, beliefs += 2)
        {
            Cache.Prefetch(beliefs + VectorsAhead);
            TLanes prior = beliefs[0];
            TLanes posterior = local.Combine(prior, TLanes.Select(fresh, neutral, beliefs[1]));
            *priors = prior;
            beliefs[0] = isFirstFlood ? local.ToCheck(posterior, neutral) : posterior;
            beliefs[1] = neutral;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Close(LaneGroup group, TLanes* priors)
    {
        TRule local = rule;
        TLanes neutral = TLanes.All(local.Neutral);
        var beliefs = (TLanes*)group.Beliefs;
        foreach (ref ushort decision in group.Decisions.AsSpan())
        {
            TLanes prior = *priors;
            beliefs[0] = prior;
            decision = (ushort)TLanes.LanesBelow(local.Combine(prior, beliefs[1]), neutral);
            priors++;
            beliefs += 2;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateChecks<TKind>(LaneGroup group, TLanes* inputs)
        where TKind : struct
    {
        int[] firstEdge = matrix.FirstEdge;
        bool needsMending = group.Donor is not null || (typeof(TKind) != typeof(FirstFlood) && group.FreshLanes != 0);
        int step = needsMending ? 1 + (EdgesMendedTogether / (1 + matrix.MaxCheckWeight)) : matrix.Checks;
        for (int first = 0; first < matrix.Checks; first += step)
        {
            ReadOnlySpan<int> edges = firstEdge.AsSpan(first, Math.Min(step, matrix.Checks - first) + 1);
            TLanes* messages = (TLanes*)group.Messages + edges[0];
            if (group.Donor is not null)
            {
                Fetch(group, messages, edges[^1] - edges[0]);
            }

            if (needsMending && group.FreshLanes != 0)
            {
                Forget(group.FreshLanes, messages, edges[^1] - edges[0]);
            }

            fixed (uint* offsets = _offsets)
            {
                UpdateChecks<TKind>(edges, offsets + edges[0], messages, (byte*)group.Beliefs, inputs);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forget(uint lanes, TLanes* messages, nint count)
    {
        TLanes neutral = TLanes.All(rule.Neutral);
        TLanes fresh = TLanes.Mask(lanes);
        for (TLanes* end = messages + count; messages < end; messages++)
        {
            *messages = TLanes.Select(fresh, neutral, *messages);
        }
    }

    // Each message joins the edges before its own with those after, which takes one sweep each way.
    // An edge is counted in bytes of the offsets, which lets one register index all four arrays.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void UpdateChecks<TKind>(ReadOnlySpan<int> firstEdges, uint* offsets, TLanes* messages, byte* beliefs, TLanes* inputs)
        where TKind : struct
    {
        TRule local = rule;
        TLanes* joinedBefore = inputs + matrix.MaxCheckWeight;
        for (int check = 1; check < firstEdges.Length; check++)
        {
            nint weight = firstEdges[check] - firstEdges[check - 1];
            TLanes joined = TLanes.All(local.SurelyZero);
            TLanes signs = TLanes.All(0);
            for (nint edge = 0, end = weight * sizeof(uint); edge < end; edge += sizeof(uint))
            {
                TLanes input = *(TLanes*)(beliefs + *(uint*)((byte*)offsets + edge));
                if (typeof(TKind) != typeof(FirstFlood))
                {
                    input = local.ToCheck(input, *At(messages, edge));
                }

                *At(inputs, edge) = input;
                *At(joinedBefore, edge) = joined;
                joined = local.Join(joined, local.Strength(input));
                signs = local.ToggleSign(signs, input);
            }

            joined = TLanes.All(local.SurelyZero);
            for (nint edge = (weight - 1) * sizeof(uint); edge >= 0; edge -= sizeof(uint))
            {
                var belief = (TLanes*)(beliefs + *(uint*)((byte*)offsets + edge));
                TLanes input = *At(inputs, edge);
                TLanes said = local.FromCheck(local.Join(joined, *At(joinedBefore, edge)), local.ToggleSign(signs, input));
                joined = local.Join(joined, local.Strength(input));
                if (typeof(TKind) == typeof(Layered))
                {
                    belief[0] = local.Combine(local.Without(belief[0], *At(messages, edge)), said);
                }

                // Summed afresh under both schedules, so that rounding and clipping never build up from one iteration to the next.
                belief[1] = local.Combine(said, belief[1]);
                if (typeof(TKind) == typeof(FirstFlood))
                {
                    TLanes.StorePastCache(said, At(messages, edge));
                }
                else
                {
                    Cache.Prefetch(At(messages, edge) + VectorsAhead);
                    *At(messages, edge) = said;
                }
            }

            offsets += weight;
            messages += weight;
        }
    }

    // Each of these gets its own compiled form of the loop.
    private struct FirstFlood;

    private struct Flood;

    private struct Layered;
}
