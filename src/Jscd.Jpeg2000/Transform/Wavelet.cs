using System.Buffers;
using System.Numerics;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Transform;

/// <summary>The two-dimensional wavelet transform (Annex F) of 32-bit samples. In a plane of coefficients, low-pass halves come first.</summary>
internal static unsafe class Wavelet<TSample, TKernel>
    where TSample : unmanaged, INumber<TSample>
    where TKernel : struct, ILiftingKernel<TSample, TKernel>
{
    /// <summary>In place.</summary>
    public static void Analyse(Span<TSample> plane, int width, int height, int levels)
    {
        TSample[] samples = ArrayPool<TSample>.Shared.Rent(width * height);
        plane[..(width * height)].CopyTo(samples);
        Analyse((row, target) => samples.AsSpan(row * width, width).CopyTo(target), plane, width, height, levels);
        ArrayPool<TSample>.Shared.Return(samples);
    }

    /// <summary>In place.</summary>
    public static void Synthesise(Span<TSample> plane, int width, int height, int levels)
    {
        TSample[] samples = ArrayPool<TSample>.Shared.Rent(width * height);
        Synthesise(plane, new Area(0, 0, width, height), levels, (row, source) => source.CopyTo(samples.AsSpan(row * width)));
        samples.AsSpan(0, width * height).CopyTo(plane);
        ArrayPool<TSample>.Shared.Return(samples);
    }

    public static void Analyse(RowAction<TSample> read, Span<TSample> plane, int width, int height, int levels) =>
        Run(plane, new Area(0, 0, width, height), levels, read, undo: false);

    /// <summary>For a plane that need not start at the origin. <paramref name="write"/> must leave each row as it is.</summary>
    public static void Synthesise(Span<TSample> plane, Area area, int levels, RowAction<TSample> write) =>
        Run(plane, area, levels, write, undo: true);

    private static void Run(Span<TSample> plane, Area area, int levels, RowAction<TSample> picture, bool undo)
    {
        for (int row = 0; levels == 0 && row < area.Height; row++)
        {
            picture(row, plane.Slice(row * area.Width, area.Width));
        }

        // Only the last low-pass subband lies in the plane. The others take turns in two parts of this.
        TSample[] between = ArrayPool<TSample>.Shared.Rent(area.Halved(1).Samples + area.Halved(2).Samples);
        fixed (
            TSample* pinnedPlane = plane[..area.Samples],
                pinnedBetween = between
        )
        {
            for (int done = 0; done < levels; done++)
            {
                int halvings = undo ? levels - 1 - done : done;
                Area whole = area.Halved(halvings);
                if (whole.IsEmpty)
                {
                    continue;
                }

                TSample* samples = pinnedBetween + (halvings % 2 == 0 ? area.Halved(1).Samples : 0);
                TSample* lows = pinnedBetween + (halvings % 2 == 0 ? 0 : area.Halved(1).Samples);
                WaveletLevel<TSample, TKernel> level =
                    halvings == levels - 1
                        ? new(whole, pinnedPlane, area.Width, pinnedPlane, area.Width)
                        : new(whole, pinnedPlane, area.Width, lows, whole.Halved(1).Width);
                Span<TSample> RowOf(int row) => new(samples + (row * whole.Width), whole.Width);
                if (undo)
                {
                    level.Synthesise(halvings == 0 ? picture : (row, source) => source.CopyTo(RowOf(row)));
                }
                else
                {
                    level.Analyse(halvings == 0 ? picture : (row, target) => RowOf(row).CopyTo(target));
                }
            }
        }

        ArrayPool<TSample>.Shared.Return(between);
    }
}
