using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Transform;

/// <summary>The two-dimensional wavelet transform (Annex F) of 32-bit samples, in place, with the low-pass half first.</summary>
/// <remarks>Each lifting step down the columns runs one row behind the step before, so a level reads its rows only once.</remarks>
internal static unsafe class Wavelet<TSample, TKernel>
    where TSample : unmanaged, INumber<TSample>
    where TKernel : ILiftingKernel<TSample>
{
    public static void Analyse(Span<TSample> plane, int width, int height, int levels) =>
        Run(plane, new Area(0, 0, width, height), levels, undo: false);

    public static void Synthesise(Span<TSample> plane, int width, int height, int levels) =>
        Synthesise(plane, new Area(0, 0, width, height), levels);

    /// <summary>For a plane that need not start at the origin. Its coordinates decide which samples are low-pass: the even ones.</summary>
    public static void Synthesise(Span<TSample> plane, Area area, int levels) => Run(plane, area, levels, undo: true);

    private static void Run(Span<TSample> plane, Area area, int levels, bool undo)
    {
        (int width, int height) = (area.Width, area.Height);
        int lineLength = RowLifting<TSample, TKernel>.ScratchLength(width);
        TSample[] sorted = ArrayPool<TSample>.Shared.Rent(width * height),
            line = ArrayPool<TSample>.Shared.Rent(lineLength);
        line.AsSpan(0, lineLength).Clear();
        fixed (TSample* samples = plane[..(width * height)], result = sorted, scratch = line)
        {
            for (int done = 0; done < levels; done++)
            {
                Area level = area.Halved(undo ? levels - 1 - done : done);
                (int columns, int rows) = (level.Width, level.Height);
                if (level.IsEmpty)
                {
                    continue;
                }

                if (undo)
                {
                    SynthesiseLevel(samples, width, result, level, scratch);
                }
                else
                {
                    AnalyseLevel(samples, width, result, columns, rows, scratch);
                }

                for (int row = 0; row < rows; row++)
                {
                    sorted.AsSpan(row * columns, columns).CopyTo(plane[(row * width)..]);
                }
            }
        }

        ArrayPool<TSample>.Shared.Return(line);
        ArrayPool<TSample>.Shared.Return(sorted);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AnalyseLevel(TSample* plane, int stride, TSample* result, int columns, int rows, TSample* scratch)
    {
        for (int lead = 0; lead <= rows + TKernel.Steps; lead++)
        {
            for (int step = 0; lead % 2 == 0 && step < TKernel.Steps; step++)
            {
                LiftRow(plane, stride, columns, rows, lead - 1 - step, step, undo: false);
            }

            if (lead - TKernel.Steps - 1 is >= 0 and int row)
            {
                TSample gain = rows == 1 ? TSample.One : row % 2 == 0 ? TKernel.LowGain : TKernel.HighGain;
                TSample* target = result + (SortedRow(row, rows, parity: 0) * columns);
                RowLifting<TSample, TKernel>.Analyse(plane + (row * stride), gain, target, columns, scratch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SynthesiseLevel(TSample* plane, int stride, TSample* result, Area level, TSample* scratch)
    {
        (int columns, int rows, int columnParity, int parity) = (level.Width, level.Height, (int)(level.Left & 1), (int)(level.Top & 1));
        for (int lead = 0; lead < rows + TKernel.Steps; lead++)
        {
            if (lead < rows)
            {
                TSample gain = rows == 1 ? TSample.One : lead % 2 == parity ? TKernel.HighGain : TKernel.LowGain;
                TSample* source = plane + (SortedRow(lead, rows, parity) * stride);
                RowLifting<TSample, TKernel>.Synthesise(source, gain, result + (lead * columns), columns, columnParity, scratch);
            }

            for (int undone = 0; lead % 2 != parity && undone < TKernel.Steps; undone++)
            {
                LiftRow(result, columns, columns, rows, lead - 1 - undone, TKernel.Steps - 1 - undone, undo: true);
            }
        }

        // A lone high-pass sample is stored doubled (F.3.6).
        for (int column = 0; rows == 1 && parity == 1 && column < columns; column++)
        {
            result[column] /= TSample.CreateTruncating(2);
        }
    }

    private static int SortedRow(int row, int rows, int parity) => (row / 2) + ((row + parity) % 2 * ((rows + 1 - parity) / 2));

    // A row at either end has one neighbour, which counts twice: that is the symmetric extension of F.3.7.
    private static void LiftRow(TSample* plane, int stride, int columns, int rows, int row, int step, bool undo)
    {
        if (rows > 1 && row >= 0 && row < rows)
        {
            TSample* target = plane + (row * stride),
                above = row > 0 ? target - stride : target + stride,
                below = row + 1 < rows ? target + stride : target - stride;
            RowLifting<TSample, TKernel>.Update(target, above, below, columns, step, undo);
        }
    }
}
