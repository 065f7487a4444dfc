using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Fills in or takes one row of a plane. Rows come in any order, and on any thread.</summary>
internal delegate void RowAction<TSample>(int row, Span<TSample> samples);

/// <summary>One level of the wavelet, between rows that come one by one and four subbands.</summary>
/// <remarks>
/// Each lifting step down the columns runs one row behind the step before, so only a few rows are held, and they stay in the cache.
/// A tall level is cut into bands. Each also lifts the rows just beyond its ends, so the result is that of one band.
/// </remarks>
/// <param name="area">What the level covers. Its coordinates decide which samples are low-pass: the even ones.</param>
/// <param name="plane">Holds the three subbands of detail, placed as in the usual diagram.</param>
/// <param name="stride">The row length of <paramref name="plane"/>.</param>
/// <param name="lows">Holds the low-pass subband.</param>
/// <param name="lowStride">The row length of <paramref name="lows"/>.</param>
internal sealed unsafe class WaveletLevel<TSample, TKernel>(Area area, TSample* plane, int stride, TSample* lows, int lowStride)
    where TSample : unmanaged, INumber<TSample>
    where TKernel : struct, ILiftingKernel<TSample, TKernel>
{
    private const int HeldRows = 6;
    private const int BandRows = 96;

    private readonly int _columnParity = (int)(area.Left & 1);
    private readonly int _parity = (int)(area.Top & 1);
    private readonly int _lowColumns = area.Halved(1).Width;
    private readonly int _lowRows = area.Halved(1).Height;
    private readonly int _padded = RowLifting<TSample, TKernel>.Padded(area.Width);

    /// <summary>For an area at the origin.</summary>
    public void Analyse(RowAction<TSample> read) => InBands(read, undo: false);

    public void Synthesise(RowAction<TSample> write) => InBands(write, undo: true);

    private void InBands(RowAction<TSample> rows, bool undo)
    {
        int bands = Math.Max(1, area.Height / BandRows);
        int Start(int band) => band == bands ? area.Height : (int)((long)area.Height * band / bands) & ~1;
        Cores.Share(bands, band => Run(rows, Start(band), Start(band + 1), undo));
    }

    private void Run(RowAction<TSample> rows, int from, int to, bool undo)
    {
        int length = ((HeldRows + 1) * _padded) + Cache.LineBytes;
        TSample[] memory = ArrayPool<TSample>.Shared.Rent(length);
        memory.AsSpan(0, length).Clear();
        fixed (TSample* start = memory)
        {
            var aligned = (TSample*)(((nint)start + Cache.LineBytes - 1) & -Cache.LineBytes);
            var window = new Window(aligned, _padded, Math.Max(0, from - TKernel.Steps), Math.Min(area.Height, to + TKernel.Steps));
            if (undo)
            {
                Synthesise(window, from, to, rows);
            }
            else
            {
                Analyse(window, from, to, rows);
            }
        }

        ArrayPool<TSample>.Shared.Return(memory);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Analyse(Window window, int from, int to, RowAction<TSample> read)
    {
        for (int lead = window.Top; lead <= to + TKernel.Steps; lead++)
        {
            if (lead < window.Bottom)
            {
                read(lead, new Span<TSample>(window.Row(lead), area.Width));
            }

            for (int step = 0; lead % 2 == 0 && step < TKernel.Steps; step++)
            {
                Lift(window, lead - 1 - step, step, undo: false);
            }

            if (lead - TKernel.Steps - 1 is var row && row >= from)
            {
                TSample gain =
                    area.Height == 1 ? TSample.One
                    : IsLow(row) ? TKernel.LowGain
                    : TKernel.HighGain;
                RowLifting<TSample, TKernel>.Analyse(window.Row(row), gain, LeftHalf(row), RightHalf(row), area.Width, window.Scratch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Synthesise(Window window, int from, int to, RowAction<TSample> write)
    {
        for (int lead = window.Top; lead < to + TKernel.Steps; lead++)
        {
            if (lead < window.Bottom)
            {
                TSample gain =
                    area.Height == 1 ? TSample.One
                    : IsLow(lead) ? TKernel.HighGain
                    : TKernel.LowGain;
                TSample* samples = window.Row(lead);
                RowLifting<TSample, TKernel>.Synthesise(
                    LeftHalf(lead),
                    RightHalf(lead),
                    gain,
                    samples,
                    area.Width,
                    _columnParity,
                    window.Scratch
                );

                // A lone high-pass sample is stored doubled (F.3.6).
                for (int column = 0; area.Height == 1 && _parity == 1 && column < area.Width; column++)
                {
                    samples[column] /= TSample.CreateTruncating(2);
                }
            }

            for (int undone = 0; !IsLow(lead) && undone < TKernel.Steps; undone++)
            {
                Lift(window, lead - 1 - undone, TKernel.Steps - 1 - undone, undo: true);
            }

            if (lead - TKernel.Steps is var row && row >= from)
            {
                write(row, new Span<TSample>(window.Row(row), area.Width));
            }
        }
    }

    private bool IsLow(int row) => (row & 1) == _parity;

    private TSample* LeftHalf(int row) => IsLow(row) ? lows + (row / 2 * lowStride) : plane + ((_lowRows + (row / 2)) * stride);

    private TSample* RightHalf(int row) => plane + (((IsLow(row) ? 0 : _lowRows) + (row / 2)) * stride) + _lowColumns;

    // A row at either end has one neighbour, which counts twice: that is the symmetric extension of F.3.7.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Lift(in Window window, int row, int step, bool undo)
    {
        if (area.Height > 1 && row >= window.Top && row < window.Bottom)
        {
            TSample* above = window.Row(row > window.Top ? row - 1 : row + 1);
            TSample* below = window.Row(row + 1 < window.Bottom ? row + 1 : row - 1);
            RowLifting<TSample, TKernel>.Update(window.Row(row), above, below, area.Width, step, undo);
        }
    }

    // The last few rows of those from the top to the bottom, and a scratch line.
    private readonly struct Window(TSample* memory, int padded, int top, int bottom)
    {
        public int Top => top;

        public int Bottom => bottom;

        public TSample* Scratch => memory + (HeldRows * padded);

        public TSample* Row(int row) => memory + ((uint)row % HeldRows * padded);
    }
}
