using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>What a look at a block's coefficients tells before any pass is coded.</summary>
/// <param name="Planes">The bit-planes that its largest coefficient needs.</param>
/// <param name="Regularity">
/// From 0 for sparse noise to 1 for a pattern that costs almost nothing to code: neighbours that agree, or magnitudes that are all alike.
/// </param>
internal readonly record struct BlockSurvey(int Planes, double Regularity)
{
    // Sums of products of this many bits fit an int, so they are exact and the same at every vector width.
    private const int KeptBits = 9;
    private const int FaintSteps = 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe BlockSurvey Of(Codeblock block, ReadOnlySpan<int> plane, int planeWidth, int fractionBits)
    {
        int width = block.Width;
        fixed (int* corner = plane.Slice((block.Y * planeWidth) + block.X, ((block.Height - 1) * planeWidth) + width))
        {
            int largest = Largest(corner, width, block.Height, planeWidth);
            int bits = 32 - BitOperations.LeadingZeroCount((uint)largest);
            if (bits <= fractionBits)
            {
                return default;
            }

            int shift = Math.Max(0, bits - KeptBits);
            (double energy, double correlation) = Correlate(corner, block, planeWidth, shift, 1 << KeptBits);
            double peakEnergy = (double)width * block.Height * (largest >> shift) * (largest >> shift);

            // Clipping brings out a faint pattern that lies under a few strong edges.
            (_, double faintCorrelation) = Correlate(corner, block, planeWidth, 0, FaintSteps << fractionBits);
            return new BlockSurvey(bits - fractionBits, Math.Max(energy / peakEnergy, Math.Max(correlation, faintCorrelation)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe int Largest(int* row, int width, int height, int stride)
    {
        Vector<int> lanes = default;
        int largest = 0;
        for (int y = 0; y < height; y++, row += stride)
        {
            int x = 0;
            for (; x <= width - Vector<int>.Count; x += Vector<int>.Count)
            {
                lanes = Vector.Max(lanes, Vector.Abs(Vector.Load(row + x)));
            }

            for (; x < width; x++)
            {
                largest = Math.Max(largest, Math.Abs(row[x]));
            }
        }

        for (int lane = 0; lane < Vector<int>.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }

    // The correlation is that with the neighbour across or down, whichever is larger in size, after a shift and a clip.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static unsafe (double Energy, double Correlation) Correlate(int* row, Codeblock block, int stride, int shift, int clip)
    {
        // The rows go end to end, with zeros after them. That the end of one row meets the start of the next does no harm.
        (int width, int count) = (block.Width, block.Width * block.Height);
        int* values = stackalloc int[count + width + Vector<int>.Count];
        new Span<int>(values + count, width + Vector<int>.Count).Clear();
        (Vector<int> least, Vector<int> most) = (new(-clip), new(clip));
        for (int* target = values; target < values + count; target += width, row += stride)
        {
            int x = 0;
            for (; x <= width - Vector<int>.Count; x += Vector<int>.Count)
            {
                Vector.Min(Vector.Max(Vector.Load(row + x) >> shift, least), most).Store(target + x);
            }

            for (; x < width; x++)
            {
                target[x] = Math.Clamp(row[x] >> shift, -clip, clip);
            }
        }

        Vector<int> energy = default,
            across = default,
            down = default;
        for (int i = 0; i < count; i += Vector<int>.Count)
        {
            Vector<int> here = Vector.Load(values + i);
            energy += here * here;
            across += here * Vector.Load(values + i + 1);
            down += here * Vector.Load(values + i + width);
        }

        return (Vector.Sum(energy), (double)Math.Max(Math.Abs(Vector.Sum(across)), Math.Abs(Vector.Sum(down))) / Vector.Sum(energy));
    }
}
