using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Jpeg.Codes;

namespace Jscd.Jpeg.Trellis;

/// <summary>The APP decoder of Xiang et al., section III, with one string of bits in each vector lane.</summary>
/// <remarks>
/// Lanes never mix, so the results do not depend on the vector width. A row of metrics has one entry for each state and
/// then their sum, by which the next step divides. One thread may use a decoder at a time.
/// </remarks>
internal sealed class AppDecoder(BitTrellis trellis)
{
    /// <summary>LLRs are clipped to this on the way in and on the way out.</summary>
    public const float MaxLlr = 20;

    // Every state keeps this much, so that products stay normal numbers and bits that no path explains still get an answer.
    private const float LeastMetric = 1e-15f;

    // Forward metrics are kept for one stretch, which fits the cache, and are worked out again from the stretch's first row.
    private const int LeastStretchBits = 48;

    private readonly int _rowLength = trellis.States + 1;
    private Vector<float>[] _rows = [];
    private Vector<float>[] _llrs = [];

    /// <summary>Gives each bit what the other bits of its string say of it. Bits outside the strings are left alone.</summary>
    public void Decode(ReadOnlySpan<float> llrs, IEnumerable<BitRange> strings, Span<float> extrinsic)
    {
        // Strings of like length share a vector, so that few lanes idle.
        foreach (BitRange[] lanes in strings.OrderByDescending(range => range.Length).Chunk(Vector<float>.Count))
        {
            Span<Vector<float>> steps = Reserve(ref _llrs, lanes[0].Length);
            steps.Clear();
            Span<float> interleaved = MemoryMarshal.Cast<Vector<float>, float>(steps);
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                BitRange range = lanes[lane];
                for (int bit = 0; bit < range.Length; bit++)
                {
                    interleaved[(bit * Vector<float>.Count) + lane] = llrs[range.Start + bit];
                }
            }

            DecodeInPlace(steps, lanes);
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                BitRange range = lanes[lane];
                for (int bit = 0; bit < range.Length; bit++)
                {
                    extrinsic[range.Start + bit] = interleaved[(bit * Vector<float>.Count) + lane];
                }
            }
        }
    }

    private static Span<Vector<float>> Reserve(ref Vector<float>[] buffer, int length) =>
        (buffer = buffer.Length < length ? new Vector<float>[length] : buffer).AsSpan(0, length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Clip(Vector<float> llr) => Vector.ClampNative(llr, new Vector<float>(-MaxLlr), new Vector<float>(MaxLlr));

    /// <summary>The channel's factor in equations 10 and 11, for a 0 and for a 1. The constant is chosen to normalise a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> Zero, Vector<float> One) Likelihoods(Vector<float> llr, Vector<float> rowSum)
    {
        Vector<float> odds = PortableMath.Exp(Clip(llr));
        Vector<float> one = Vector<float>.One / ((odds + Vector<float>.One) * rowSum);
        return (odds * one, one);
    }

    /// <summary>Equation 6, less the bit's own LLR.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ExtrinsicLlr(Vector<float> zero, Vector<float> one) =>
        Clip(PortableMath.Log(zero + new Vector<float>(1e-37f)) - PortableMath.Log(one + new Vector<float>(1e-37f)));

    /// <summary>Equation 8, over the transitions of one bit value. It gives the sum of what it added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<float> AddForward(
        Transition[] transitions,
        Vector<float> likelihood,
        Span<Vector<float>> alpha,
        Span<Vector<float>> next
    )
    {
        Vector<float> sum = Vector<float>.Zero;
        foreach (ref readonly Transition transition in transitions.AsSpan())
        {
            Vector<float> flow = alpha[transition.From] * (likelihood * transition.Probability);
            next[transition.To] += flow;
            sum += flow;
        }

        return sum;
    }

    /// <summary>Equation 9 over the transitions of one bit value, and the sum of their equation 7 without the channel's factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Vector<float> Added, Vector<float> Joint) AddBackward(
        Transition[] transitions,
        Vector<float> likelihood,
        Span<Vector<float>> alpha,
        Span<Vector<float>> later,
        Span<Vector<float>> beta
    )
    {
        (Vector<float> sum, Vector<float> joint) = (Vector<float>.Zero, Vector<float>.Zero);
        foreach (ref readonly Transition transition in transitions.AsSpan())
        {
            Vector<float> future = later[transition.To] * transition.Probability;
            beta[transition.From] += future * likelihood;
            joint += alpha[transition.From] * future;
            sum += future;
        }

        return (sum * likelihood, joint);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecodeInPlace(Span<Vector<float>> steps, BitRange[] lanes)
    {
        int stretchBits = Math.Max(LeastStretchBits, (int)Math.Sqrt(steps.Length));
        int stretches = (steps.Length + stretchBits - 1) / stretchBits;
        Reserve(ref _rows, (stretchBits + stretches + 3) * _rowLength);
        int firstCheckpoint = stretchBits + 1;
        Span<Vector<float>> later = Row(firstCheckpoint + stretches),
            beta = Row(firstCheckpoint + stretches + 1);
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            PinToStart(Row(firstCheckpoint), lane);
            PinToStart(later, lane);
        }

        for (int stretch = 0; stretch + 1 < stretches; stretch++)
        {
            RunForward(Row(firstCheckpoint + stretch), steps.Slice(stretch * stretchBits, stretchBits));
            Row(stretchBits).CopyTo(Row(firstCheckpoint + stretch + 1));
        }

        for (int step = steps.Length - 1, begunLanes = 0; step >= 0; step--)
        {
            (int stretch, int offset) = Math.DivRem(step, stretchBits);
            if (offset == stretchBits - 1 || step == steps.Length - 1)
            {
                RunForward(Row(firstCheckpoint + stretch), steps[(step - offset)..step]);
            }

            for (; begunLanes < lanes.Length && lanes[begunLanes].Length > step; begunLanes++)
            {
                PinToStart(later, begunLanes);
            }

            steps[step] = StepBackward(steps[step], Row(offset), later, beta);
            Span<Vector<float>> spare = later;
            later = beta;
            beta = spare;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunForward(Span<Vector<float>> first, Span<Vector<float>> llrs)
    {
        first.CopyTo(Row(0));
        for (int step = 0; step < llrs.Length; step++)
        {
            Span<Vector<float>> alpha = Row(step),
                next = Row(step + 1);
            (Vector<float> zero, Vector<float> one) = Likelihoods(llrs[step], alpha[^1]);
            Empty(next);
            next[^1] += AddForward(trellis.Zeros, zero, alpha, next) + AddForward(trellis.Ones, one, alpha, next);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<float> StepBackward(Vector<float> llr, Span<Vector<float>> alpha, Span<Vector<float>> later, Span<Vector<float>> beta)
    {
        (Vector<float> zero, Vector<float> one) = Likelihoods(llr, later[^1]);
        Empty(beta);
        (Vector<float> addedByZeros, Vector<float> jointZero) = AddBackward(trellis.Zeros, zero, alpha, later, beta);
        (Vector<float> addedByOnes, Vector<float> jointOne) = AddBackward(trellis.Ones, one, alpha, later, beta);
        beta[^1] += addedByZeros + addedByOnes;
        return ExtrinsicLlr(jointZero, jointOne);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<float>> Row(int number) => _rows.AsSpan(number * _rowLength, _rowLength);

    private void Empty(Span<Vector<float>> row)
    {
        MemoryMarshal.Cast<Vector<float>, float>(row).Fill(LeastMetric);
        row[^1] *= trellis.States;
    }

    private void PinToStart(Span<Vector<float>> row, int lane)
    {
        Span<float> metrics = MemoryMarshal.Cast<Vector<float>, float>(row);
        for (int state = 0; state < _rowLength; state++)
        {
            metrics[(state * Vector<float>.Count) + lane] = state == BitTrellis.Start || state == trellis.States ? 1 : LeastMetric;
        }
    }
}
