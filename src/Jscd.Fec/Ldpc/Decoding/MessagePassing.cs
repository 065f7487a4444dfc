using System.Runtime.CompilerServices;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>One iteration on a <see cref="LaneGroup"/>, under either schedule.</summary>
internal sealed unsafe class MessagePassing<TLanes, TRule>(ParityCheckMatrix matrix, TRule rule, Schedule schedule)
    where TLanes : unmanaged, ILanes<TLanes>
    where TRule : struct, ICheckRule<TLanes>
{
    private readonly AlignedFloats _posteriors = new(matrix.Bits * TLanes.Count);
    private readonly AlignedFloats _checkInputs = new(2 * matrix.MaxCheckWeight * TLanes.Count);

    /// <summary>Leaves in <paramref name="decisions"/> the lanes in which each bit is now 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Iterate(LaneGroup group, Span<ushort> decisions)
    {
        TRule local = rule;
        TLanes* priors = (TLanes*)group.Priors,
            extrinsic = (TLanes*)group.Extrinsic,
            posteriors = (TLanes*)_posteriors.Start;
        TLanes neutral = TLanes.All(local.Neutral),
            fresh = TLanes.Mask(group.FreshLanes);
        for (int bit = 0; bit < decisions.Length; bit++)
        {
            posteriors[bit] = local.Combine(priors[bit], TLanes.Select(fresh, neutral, extrinsic[bit]));
            extrinsic[bit] = neutral;
        }

        bool isLayered = schedule == Schedule.Layered;
        UpdateChecks(group, isLayered);
        for (int bit = 0; bit < decisions.Length; bit++)
        {
            decisions[bit] = (ushort)TLanes.LanesBelow(local.Combine(priors[bit], extrinsic[bit]), neutral);
        }
    }

    /// <summary>Those of the given lanes whose decisions meet every check.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Converged(ReadOnlySpan<ushort> decisions, uint lanes)
    {
        for (int check = 0; check < matrix.Checks && lanes != 0; check++)
        {
            uint odd = 0;
            foreach (int bit in matrix.BitsOf(check))
            {
                odd ^= decisions[bit];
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
                TLanes joined = TLanes.All(local.SurelyZero);
                for (nint edge = 0; edge < weight; edge++)
                {
                    TLanes input = local.ToCheck(posteriors[bits[edge]], TLanes.Select(fresh, neutral, messages[edge]));
                    inputs[edge] = input;
                    joinedBefore[edge] = joined;
                    joined = local.Join(joined, input);
                }

                joined = TLanes.All(local.SurelyZero);
                for (nint edge = weight - 1; edge >= 0; edge--)
                {
                    TLanes message = local.FromCheck(local.Join(joinedBefore[edge], joined));
                    joined = local.Join(joined, inputs[edge]);
                    if (isLayered)
                    {
                        TLanes* posterior = posteriors + bits[edge];
                        *posterior = local.Combine(local.Without(*posterior, TLanes.Select(fresh, neutral, messages[edge])), message);
                    }

                    // Summed afresh under both schedules, so that rounding and clipping never build up from one iteration to the next.
                    messages[edge] = message;
                    TLanes* sum = extrinsic + bits[edge];
                    *sum = local.Combine(*sum, message);
                }

                bits += weight;
                messages += weight;
            }
        }
    }
}
