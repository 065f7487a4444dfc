using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Transform;

/// <summary>The wavelet along one row. It lifts in a scratch line, whose two halves have room for whole vectors past their ends.</summary>
internal static unsafe class RowLifting<TSample, TKernel>
    where TSample : unmanaged, INumber<TSample>
    where TKernel : ILiftingKernel<TSample>
{
    private static int Lanes => Vector<TSample>.Count;

    public static int ScratchLength(int length) => 2 * HighOffset(length);

    /// <summary>Multiplies a row by a gain, and then takes it to its low-pass half followed by its high-pass half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Analyse(TSample* row, TSample gain, TSample* sorted, int length, TSample* low)
    {
        if (length == 1)
        {
            *sorted = *row * gain;
            return;
        }

        // A pair of samples is read as one 64-bit word, whose low half is the even sample.
        TSample* high = low + HighOffset(length);
        int pair = 0;
        for (; pair <= (length / 2) - Lanes; pair += Lanes)
        {
            Vector<ulong> first = (Vector.Load(row + (2 * pair)) * gain).As<TSample, ulong>(),
                second = (Vector.Load(row + (2 * pair) + Lanes) * gain).As<TSample, ulong>();
            Vector.Narrow(first, second).Store((uint*)(low + pair));
            Vector.Narrow(first >>> 32, second >>> 32).Store((uint*)(high + pair));
        }

        for (int i = 2 * pair; i < length; i++)
        {
            (i % 2 == 0 ? low : high)[i / 2] = row[i] * gain;
        }

        for (int step = 0; step < TKernel.Steps; step++)
        {
            Lift(low, high, length, step, changesOdd: step % 2 == 0, undo: false);
        }

        Scale(low, TKernel.LowGain, sorted, (length + 1) / 2);
        Scale(high, TKernel.HighGain, sorted + ((length + 1) / 2), length / 2);
    }

    /// <summary>Takes the two halves back to a row, and then multiplies it by a gain.</summary>
    /// <remarks>The parity is that of the row's first coordinate. A row that starts at an odd one starts with a high-pass sample.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Synthesise(TSample* sorted, TSample gain, TSample* row, int length, int parity, TSample* evens)
    {
        if (length == 1)
        {
            *row = *sorted / TSample.CreateTruncating(1 + parity) * gain;
            return;
        }

        TSample* odds = evens + HighOffset(length);
        int lows = (length + 1 - parity) / 2;
        Scale(sorted, TKernel.HighGain, parity == 0 ? evens : odds, lows);
        Scale(sorted + lows, TKernel.LowGain, parity == 0 ? odds : evens, length - lows);
        for (int step = TKernel.Steps - 1; step >= 0; step--)
        {
            Lift(evens, odds, length, step, changesOdd: step % 2 == parity, undo: true);
        }

        int pair = 0;
        for (; pair <= (length / 2) - Lanes; pair += Lanes)
        {
            Vector<uint> even = (Vector.Load(evens + pair) * gain).As<TSample, uint>(),
                odd = (Vector.Load(odds + pair) * gain).As<TSample, uint>();
            (Vector.WidenLower(even) | (Vector.WidenLower(odd) << 32)).Store((ulong*)(row + (2 * pair)));
            (Vector.WidenUpper(even) | (Vector.WidenUpper(odd) << 32)).Store((ulong*)(row + (2 * pair) + Lanes));
        }

        for (int i = 2 * pair; i < length; i++)
        {
            row[i] = (i % 2 == 0 ? evens : odds)[i / 2] * gain;
        }
    }

    /// <summary>One lifting step, or its inverse, on samples whose two neighbours lie at the same place in two other runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Update(TSample* target, TSample* left, TSample* right, int length, int step, bool undo)
    {
        nint i = 0;
        for (; i <= length - Lanes; i += Lanes)
        {
            Vector<TSample> change = TKernel.Update(step, Vector.Load(left + i) + Vector.Load(right + i));
            (undo ? Vector.Load(target + i) - change : Vector.Load(target + i) + change).Store(target + i);
        }

        for (; i < length; i++)
        {
            TSample change = TKernel.Update(step, new Vector<TSample>(left[i] + right[i]))[0];
            target[i] += undo ? -change : change;
        }
    }

    private static int WholeVectors(int length) => (length + Lanes - 1) & -Lanes;

    private static int HighOffset(int length) => WholeVectors((length + 1) / 2) + (2 * Lanes);

    // The symmetric extension of F.3.7 repeats the sample at each end of the half that is read.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Lift(TSample* evens, TSample* odds, int length, int step, bool changesOdd, bool undo)
    {
        (int evenCount, int oddCount) = ((length + 1) / 2, length / 2);
        if (changesOdd)
        {
            evens[evenCount] = evens[evenCount - 1];
            Update(odds, evens, evens + 1, WholeVectors(oddCount), step, undo);
        }
        else
        {
            (odds[-1], odds[oddCount]) = (odds[0], odds[oddCount - 1]);
            Update(evens, odds - 1, odds, WholeVectors(evenCount), step, undo);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(TSample* source, TSample gain, TSample* target, int length)
    {
        nint i = 0;
        for (; i <= length - Lanes; i += Lanes)
        {
            (Vector.Load(source + i) * gain).Store(target + i);
        }

        for (; i < length; i++)
        {
            target[i] = source[i] * gain;
        }
    }
}
