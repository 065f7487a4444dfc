using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Transform;

/// <summary>The wavelet along one row. The row, and the scratch line that it lifts in, have room for whole vectors past their ends.</summary>
internal static unsafe class RowLifting<TSample, TKernel>
    where TSample : unmanaged, INumber<TSample>
    where TKernel : struct, ILiftingKernel<TSample, TKernel>
{
    private static int Lanes => Vector<TSample>.Count;

    /// <summary>The room that a row or a scratch line needs.</summary>
    public static int Padded(int length) => 2 * HighOffset(length);

    /// <summary>Multiplies a row by a gain, and then takes it to its low-pass half and its high-pass half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Analyse(TSample* row, TSample gain, TSample* lows, TSample* highs, int length, TSample* evens)
    {
        if (length == 1)
        {
            *lows = *row * gain;
            return;
        }

        TSample* odds = evens + HighOffset(length);
        Vector<TSample> gains = new(gain);
        for (nint pair = 0; 2 * pair < length; pair += Lanes)
        {
            TSample* pairs = row + (2 * pair);
            Zipper.Unzip(Vector.Load(pairs) * gains, Vector.Load(pairs + Lanes) * gains, out Vector<TSample> even, out Vector<TSample> odd);
            even.Store(evens + pair);
            odd.Store(odds + pair);
        }

        for (int step = 0; step < TKernel.Steps; step++)
        {
            Lift(evens, odds, length, step, changesOdd: step % 2 == 0, undo: false);
        }

        Scale(evens, TKernel.LowGain, lows, (length + 1) / 2);
        Scale(odds, TKernel.HighGain, highs, length / 2);
    }

    /// <summary>Takes the two halves back to a row, and then multiplies it by a gain.</summary>
    /// <remarks>The parity is that of the row's first coordinate. A row that starts at an odd one starts with a high-pass sample.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Synthesise(TSample* lows, TSample* highs, TSample gain, TSample* row, int length, int parity, TSample* evens)
    {
        if (length == 1)
        {
            *row = (parity == 0 ? *lows : *highs / TSample.CreateTruncating(2)) * gain;
            return;
        }

        TSample* odds = evens + HighOffset(length);
        int lowCount = (length + 1 - parity) / 2;
        Scale(lows, TKernel.HighGain, parity == 0 ? evens : odds, lowCount);
        Scale(highs, TKernel.LowGain, parity == 0 ? odds : evens, length - lowCount);
        for (int step = TKernel.Steps - 1; step >= 0; step--)
        {
            Lift(evens, odds, length, step, changesOdd: step % 2 == parity, undo: true);
        }

        Vector<TSample> gains = new(gain);
        for (nint pair = 0; 2 * pair < length; pair += Lanes)
        {
            Zipper.Zip(
                Vector.Load(evens + pair) * gains,
                Vector.Load(odds + pair) * gains,
                out Vector<TSample> first,
                out Vector<TSample> second
            );
            first.Store(row + (2 * pair));
            second.Store(row + (2 * pair) + Lanes);
        }
    }

    /// <summary>One lifting step, or its inverse, on samples whose two neighbours lie at the same place in two other runs.</summary>
    /// <remarks>It works on two vectors at a time, past the end if need be.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Update(TSample* target, TSample* left, TSample* right, int length, int step, bool undo)
    {
        TKernel kernel = TKernel.Step(step, undo);
        for (TSample* end = target + length; target < end; target += 2 * Lanes, left += 2 * Lanes, right += 2 * Lanes)
        {
            (Vector.Load(target) + kernel.Change(Vector.Load(left) + Vector.Load(right))).Store(target);
            (Vector.Load(target + Lanes) + kernel.Change(Vector.Load(left + Lanes) + Vector.Load(right + Lanes))).Store(target + Lanes);
        }
    }

    private static int HighOffset(int length) => ((((length + 1) / 2) + (2 * Lanes) - 1) & -(2 * Lanes)) + (2 * Lanes);

    // The symmetric extension of F.3.7 repeats the sample at each end of the half that is read.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Lift(TSample* evens, TSample* odds, int length, int step, bool changesOdd, bool undo)
    {
        int evenCount = (length + 1) / 2;
        int oddCount = length / 2;
        if (changesOdd)
        {
            evens[evenCount] = evens[evenCount - 1];
            Update(odds, evens, evens + 1, oddCount, step, undo);
        }
        else
        {
            odds[-1] = odds[0];
            odds[oddCount] = odds[oddCount - 1];
            Update(evens, odds - 1, odds, evenCount, step, undo);
        }
    }

    // Either run may be part of a plane, so this stays within them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(TSample* source, TSample gain, TSample* target, int length)
    {
        Vector<TSample> gains = new(gain);
        nint i = 0;
        for (; i <= length - Lanes; i += Lanes)
        {
            (Vector.Load(source + i) * gains).Store(target + i);
        }

        for (; i < length; i++)
        {
            target[i] = source[i] * gain;
        }
    }
}
