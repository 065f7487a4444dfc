using System.Runtime.CompilerServices;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>One iteration on a <see cref="LaneGroup"/>, under either schedule.</summary>
internal sealed unsafe class MessagePassing<TLanes, TRule>(ParityCheckMatrix matrix, TRule rule, Schedule schedule)
    where TLanes : unmanaged, ILanes<TLanes>
    where TRule : struct, ICheckRule<TLanes>
{
    // The messages outgrow the cache, and the processor's own prefetch stops at the end of each page.
    private const int VectorsAhead = 48;

    private readonly AlignedFloats _posteriors = new(matrix.Bits * TLanes.Count);
    private readonly AlignedFloats _checkInputs = new(2 * matrix.MaxCheckWeight * TLanes.Count);

    /// <summary>Leaves the new decisions in the group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Iterate(LaneGroup group)
    {
        Span<ushort> decisions = group.Decisions;
        TRule local = rule;
        TLanes* priors = (TLanes*)group.Priors,
            extrinsic = (TLanes*)group.Extrinsic,
            posteriors = (TLanes*)_posteriors.Start;
        TLanes neutral = TLanes.All(local.Neutral),
            fresh = TLanes.Mask(group.FreshLanes);
        for (int bit = 0; bit < decisions.Length; bit++)
        {
            Processor.Prefetch(priors + bit + VectorsAhead);
            Processor.Prefetch(extrinsic + bit + VectorsAhead);
            posteriors[bit] = local.Combine(priors[bit], TLanes.Select(fresh, neutral, extrinsic[bit]));
            extrinsic[bit] = neutral;
        }

        bool isLayered = schedule == Schedule.Layered;
        UpdateChecks(group, isLayered);
        for (int bit = 0; bit < decisions.Length; bit++)
        {
            Processor.Prefetch(priors + bit + VectorsAhead);
            decisions[bit] = (ushort)TLanes.LanesBelow(local.Combine(priors[bit], extrinsic[bit]), neutral);
        }
    }

    /// <summary>Those of the given lanes whose decisions meet every check.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Converged(ReadOnlySpan<ushort> decisions, uint lanes)
    {
        (int[] firstEdge, int[] edgeBits) = (matrix.FirstEdge, matrix.EdgeBits);
        for (int check = 1, edge = 0; check < firstEdge.Length && lanes != 0; check++)
        {
            uint odd = 0;
            for (int end = firstEdge[check]; edge < end; edge++)
            {
                odd ^= decisions[edgeBits[edge]];
            }

            lanes &= ~odd;
        }

        return lanes;
    }

    // Each message joins the edges before its own with those after, which takes one sweep each way.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateChecks(LaneGroup group, bool isLayered)
    {
        TRule local = rule;
        TLanes* messages = (TLanes*)group.Messages,
            extrinsic = (TLanes*)group.Extrinsic,
            posteriors = (TLanes*)_posteriors.Start;
        TLanes* inputs = (TLanes*)_checkInputs.Start,
            joinedBefore = inputs + matrix.MaxCheckWeight;
        TLanes neutral = TLanes.All(local.Neutral),
            fresh = TLanes.Mask(group.FreshLanes);
        int[] firstEdge = matrix.FirstEdge;
        fixed (int* edgeBits = matrix.EdgeBits)
        {
            int* bits = edgeBits;
            for (int check = 1; check < firstEdge.Length; check++)
            {
                nint weight = firstEdge[check] - firstEdge[check - 1];
                TLanes joined = TLanes.All(local.SurelyZero),
                    signs = TLanes.All(0);
                for (nint edge = 0; edge < weight; edge++)
                {
                    Processor.Prefetch(messages + edge + VectorsAhead);
                    Processor.Prefetch(extrinsic + bits[edge]);
                    TLanes input = local.ToCheck(posteriors[bits[edge]], TLanes.Select(fresh, neutral, messages[edge]));
                    inputs[edge] = input;
                    joinedBefore[edge] = joined;
                    joined = local.Join(joined, local.Strength(input));
                    signs = local.ToggleSign(signs, input);
                }

                joined = TLanes.All(local.SurelyZero);
                for (nint edge = weight - 1; edge >= 0; edge--)
                {
                    nint bit = bits[edge];
                    TLanes input = inputs[edge];
                    TLanes message = local.FromCheck(local.Join(joinedBefore[edge], joined), local.ToggleSign(signs, input));
                    joined = local.Join(joined, local.Strength(input));
                    if (isLayered)
                    {
                        TLanes* posterior = posteriors + bit;
                        *posterior = local.Combine(local.Without(*posterior, TLanes.Select(fresh, neutral, messages[edge])), message);
                    }

                    // Summed afresh under both schedules, so that rounding and clipping never build up from one iteration to the next.
                    messages[edge] = message;
                    TLanes* sum = extrinsic + bit;
                    *sum = local.Combine(*sum, message);
                }

                bits += weight;
                messages += weight;
            }
        }
    }
}
