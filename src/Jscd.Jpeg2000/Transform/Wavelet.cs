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
    public static void Analyse(Span<TSample> plane, int width, int height, int levels) => Run(plane, width, height, levels, undo: false);

    public static void Synthesise(Span<TSample> plane, int width, int height, int levels) => Run(plane, width, height, levels, undo: true);

    private static void Run(Span<TSample> plane, int width, int height, int levels, bool undo)
    {
        int lineLength = RowLifting<TSample, TKernel>.ScratchLength(width);
        TSample[] sorted = ArrayPool<TSample>.Shared.Rent(width * height),
            line = ArrayPool<TSample>.Shared.Rent(lineLength);
        line.AsSpan(0, lineLength).Clear();
        fixed (TSample* samples = plane[..(width * height)], result = sorted, scratch = line)
        {
            for (int done = 0; done < levels; done++)
            {
                int level = undo ? levels - 1 - done : done;
                (int columns, int rows) = (TileLayout.Halved(width, level), TileLayout.Halved(height, level));
                if (undo)
                {
                    SynthesiseLevel(samples, width, result, columns, rows, scratch);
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
                TSample* target = result + (SortedRow(row, rows) * columns);
                RowLifting<TSample, TKernel>.Analyse(plane + (row * stride), gain, target, columns, scratch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SynthesiseLevel(TSample* plane, int stride, TSample* result, int columns, int rows, TSample* scratch)
    {
        for (int lead = 0; lead < rows + TKernel.Steps; lead++)
        {
            if (lead < rows)
            {
                TSample gain = rows == 1 ? TSample.One : lead % 2 == 0 ? TKernel.HighGain : TKernel.LowGain;
                TSample* source = plane + (SortedRow(lead, rows) * stride);
                RowLifting<TSample, TKernel>.Synthesise(source, gain, result + (lead * columns), columns, scratch);
            }

            for (int undone = 0; lead % 2 == 1 && undone < TKernel.Steps; undone++)
            {
                LiftRow(result, columns, columns, rows, lead - 1 - undone, TKernel.Steps - 1 - undone, undo: true);
            }
        }
    }

    private static int SortedRow(int row, int rows) => (row / 2) + (row % 2 * ((rows + 1) / 2));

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
