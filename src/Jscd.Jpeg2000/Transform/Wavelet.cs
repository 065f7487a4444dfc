using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Transform;

/// <summary>The two-dimensional wavelet transform (Annex F) of 32-bit samples, in place, with the low-pass half first.</summary>
internal static class Wavelet<TSample, TKernel>
    where TSample : unmanaged, INumber<TSample>
    where TKernel : ILiftingKernel<TSample>
{
    public static void Analyse(Span<TSample> plane, int width, int height, int levels)
    {
        TSample[] scratch = ArrayPool<TSample>.Shared.Rent(plane.Length);
        for (int level = 0; level < levels; level++)
        {
            int columns = TileLayout.Halved(width, level),
                rows = TileLayout.Halved(height, level);
            Span<TSample> sorted = scratch.AsSpan(0, columns * rows);
            for (int row = 0; row < rows; row++)
            {
                plane.Slice(row * width, columns).CopyTo(sorted[(SortedRow(row, rows) * columns)..]);
            }

            Analyse(sorted, columns);
            for (int row = 0; row < rows; row++)
            {
                Deinterleave(sorted.Slice(row * columns, columns), plane.Slice(row * width, columns));
                Analyse(plane.Slice(row * width, columns), 1);
            }
        }

        ArrayPool<TSample>.Shared.Return(scratch);
    }

    public static void Synthesise(Span<TSample> plane, int width, int height, int levels)
    {
        TSample[] scratch = ArrayPool<TSample>.Shared.Rent(plane.Length);
        for (int level = levels - 1; level >= 0; level--)
        {
            int columns = TileLayout.Halved(width, level),
                rows = TileLayout.Halved(height, level);
            Span<TSample> sorted = scratch.AsSpan(0, columns * rows);
            for (int row = 0; row < rows; row++)
            {
                Synthesise(plane.Slice(row * width, columns), 1);
                Interleave(plane.Slice(row * width, columns), sorted.Slice(row * columns, columns));
            }

            Synthesise(sorted, columns);
            for (int row = 0; row < rows; row++)
            {
                sorted.Slice(SortedRow(row, rows) * columns, columns).CopyTo(plane[(row * width)..]);
            }
        }

        ArrayPool<TSample>.Shared.Return(scratch);
    }

    private static int SortedRow(int row, int rows) => (row / 2) + (row % 2 * ((rows + 1) / 2));

    // One dimension. The items are single samples, or whole rows of `unit` samples, with the even ones sorted first.
    private static void Analyse(Span<TSample> items, int unit)
    {
        if (items.Length > unit)
        {
            for (int step = 0; step < TKernel.Steps; step++)
            {
                Lift(items, unit, step, undo: false);
            }

            Scale(items, unit, TKernel.LowGain, TKernel.HighGain);
        }
    }

    private static void Synthesise(Span<TSample> items, int unit)
    {
        if (items.Length > unit)
        {
            Scale(items, unit, TKernel.HighGain, TKernel.LowGain);
            for (int step = TKernel.Steps - 1; step >= 0; step--)
            {
                Lift(items, unit, step, undo: true);
            }
        }
    }

    private static int LowLength(int length, int unit) => ((length / unit) + 1) / 2 * unit;

    private static void Scale(Span<TSample> items, int unit, TSample lowGain, TSample highGain)
    {
        if (lowGain != TSample.One)
        {
            int split = LowLength(items.Length, unit);
            TensorPrimitives.Multiply(items[..split], lowGain, items[..split]);
            TensorPrimitives.Multiply(items[split..], highGain, items[split..]);
        }
    }

    // An item at either end has one neighbour, which counts twice: that is the symmetric extension of F.3.7.
    private static void Lift(Span<TSample> items, int unit, int step, bool undo)
    {
        Span<TSample> low = items[..LowLength(items.Length, unit)],
            high = items[low.Length..];
        Span<TSample> target = step % 2 == 0 ? high : low[unit..],
            source = step % 2 == 0 ? low : high;
        if (step % 2 == 1)
        {
            Update(low[..unit], high, high, step, undo);
        }

        int inner = source.Length - unit;
        Update(target[..inner], source, source[unit..], step, undo);
        Update(target[inner..], source[inner..], source[inner..], step, undo);
    }

    private static void Update(Span<TSample> target, ReadOnlySpan<TSample> left, ReadOnlySpan<TSample> right, int step, bool undo)
    {
        int i = 0;
        for (; i <= target.Length - Vector<TSample>.Count; i += Vector<TSample>.Count)
        {
            Vector<TSample> change = TKernel.Update(step, new Vector<TSample>(left[i..]) + new Vector<TSample>(right[i..]));
            (new Vector<TSample>(target[i..]) + (undo ? -change : change)).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            TSample change = TKernel.Update(step, new Vector<TSample>(left[i] + right[i]))[0];
            target[i] += undo ? -change : change;
        }
    }

    // A pair of samples is read as one 64-bit word, whose low half is the even sample.
    private static void Deinterleave(ReadOnlySpan<TSample> row, Span<TSample> sorted)
    {
        ReadOnlySpan<ulong> pairs = MemoryMarshal.Cast<TSample, ulong>(row);
        Span<uint> words = MemoryMarshal.Cast<TSample, uint>(sorted);
        int lowCount = (row.Length + 1) / 2,
            done = 0;
        for (; done <= pairs.Length - Vector<uint>.Count; done += Vector<uint>.Count)
        {
            Vector<ulong> first = new(pairs[done..]),
                second = new(pairs[(done + Vector<ulong>.Count)..]);
            Vector.Narrow(first, second).CopyTo(words[done..]);
            Vector.Narrow(first >>> 32, second >>> 32).CopyTo(words[(lowCount + done)..]);
        }

        for (int i = 2 * done; i < row.Length; i++)
        {
            sorted[SortedRow(i, row.Length)] = row[i];
        }
    }

    private static void Interleave(ReadOnlySpan<TSample> sorted, Span<TSample> row)
    {
        Span<ulong> pairs = MemoryMarshal.Cast<TSample, ulong>(row);
        ReadOnlySpan<uint> words = MemoryMarshal.Cast<TSample, uint>(sorted);
        int lowCount = (row.Length + 1) / 2,
            done = 0;
        for (; done <= pairs.Length - Vector<uint>.Count; done += Vector<uint>.Count)
        {
            Vector<uint> even = new(words[done..]),
                odd = new(words[(lowCount + done)..]);
            (Vector.WidenLower(even) | (Vector.WidenLower(odd) << 32)).CopyTo(pairs[done..]);
            (Vector.WidenUpper(even) | (Vector.WidenUpper(odd) << 32)).CopyTo(pairs[(done + Vector<ulong>.Count)..]);
        }

        for (int i = 2 * done; i < row.Length; i++)
        {
            row[i] = sorted[SortedRow(i, row.Length)];
        }
    }
}
