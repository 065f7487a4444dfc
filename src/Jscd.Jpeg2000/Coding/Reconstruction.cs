using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Transform;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>A block's place in a plane. It gets each significant coefficient, at the middle of what that could still be (E.1.1).</summary>
/// <param name="shape">The block's.</param>
/// <param name="corner">The plane, from the block's first sample.</param>
/// <param name="stride">The plane's row length.</param>
/// <param name="dequantiser">The subband's.</param>
internal readonly unsafe ref struct Reconstruction<TSample, TDequantiser>(
    BlockShape shape,
    Span<TSample> corner,
    int stride,
    TDequantiser dequantiser
)
    where TSample : unmanaged
    where TDequantiser : struct, IDequantiser<TSample>
{
    private readonly Span<TSample> _samples = corner[..(((shape.Height - 1) * stride) + shape.Width)];

    private static int Lanes => Vector<int>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        fixed (TSample* start = _samples)
        {
            int width = shape.Width;
            for (TSample* row = start; row < start + _samples.Length; row += stride)
            {
                int x = 0;
                for (; x <= width - Lanes; x += Lanes)
                {
                    Vector<TSample>.Zero.Store(row + x);
                }

                for (; x < width; x++)
                {
                    row[x] = default;
                }
            }
        }
    }

    /// <summary>Writes every sample, with zeros for the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(DecodedPasses decoded, int planes)
    {
        (int wholeStripes, int wholeColumns) = (shape.Height / Rows, shape.Width & -Lanes);
        if (wholeColumns < shape.Width || wholeStripes < shape.Stripes)
        {
            Clear();
        }

        Vector<int> lastBit = new(1 << CodingPass.PlaneOf(decoded.Count - 1, planes));
        Vector<int> lagBit = CodingPass.IsPropagation(decoded.Count - 1) ? lastBit : default;
        fixed (
            uint* state = decoded.State,
                magnitudes = decoded.Magnitudes
        )
        fixed (TSample* start = _samples)
        {
            for (int stripe = 0; stripe < wholeStripes; stripe++)
            {
                int* columns = (int*)state + shape.FirstColumn(stripe);
                int* source = (int*)magnitudes + (stripe * shape.Width * Rows);
                TSample* target = start + (stripe * Rows * stride);
                for (nint x = 0; x < wholeColumns; x += Lanes, source += Rows * Lanes)
                {
                    Vector<int> words = Vector.Load(columns + x);
                    Zipper.Unzip(Vector.Load(source), Vector.Load(source + Lanes), out Vector<int> evens, out Vector<int> odds);
                    Zipper.Unzip(
                        Vector.Load(source + (2 * Lanes)),
                        Vector.Load(source + (3 * Lanes)),
                        out Vector<int> moreEvens,
                        out Vector<int> moreOdds
                    );
                    Zipper.Unzip(evens, moreEvens, out Vector<int> top, out Vector<int> third);
                    Zipper.Unzip(odds, moreOdds, out Vector<int> second, out Vector<int> bottom);
                    SamplesOf(words, top, lastBit, lagBit).Store(target + x);
                    SamplesOf(words >> 3, second, lastBit, lagBit).Store(target + stride + x);
                    SamplesOf(words >> 6, third, lastBit, lagBit).Store(target + (2 * stride) + x);
                    SamplesOf(words >> 9, bottom, lastBit, lagBit).Store(target + (3 * stride) + x);
                }
            }
        }

        for (int stripe = wholeColumns < shape.Width ? 0 : wholeStripes; stripe < shape.Stripes; stripe++)
        {
            Overwrite(decoded, planes, stripe, stripe < wholeStripes ? wholeColumns : 0);
        }
    }

    /// <summary>Leaves the samples of the other coefficients as they are. This is also the plain reference of <see cref="Fill"/>.</summary>
    public void Overwrite(DecodedPasses decoded, int planes)
    {
        for (int stripe = 0; stripe < shape.Stripes; stripe++)
        {
            Overwrite(decoded, planes, stripe, firstColumn: 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> WhereSet(Vector<int> words, int bit) => words << (31 - bit) >> 31;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<TSample> SamplesOf(Vector<int> words, Vector<int> magnitudes, Vector<int> lastBit, Vector<int> lagBit)
    {
        Vector<int> lowestBit = lastBit + Vector.AndNot(lagBit, WhereSet(words, VisitedBit));
        Vector<int> halfSteps = (((magnitudes & -lowestBit) << 1) | lowestBit) & WhereSet(words, SignificantBit);
        Vector<int> negative = WhereSet(words, SignBit);
        return dequantiser.FromHalfSteps((halfSteps ^ negative) - negative);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Overwrite(DecodedPasses decoded, int planes, int stripe, int firstColumn)
    {
        int lastPlane = CodingPass.PlaneOf(decoded.Count - 1, planes);

        // After a propagation pass, the coefficients that it did not visit still wait for this plane's bit.
        uint mayLag = CodingPass.IsPropagation(decoded.Count - 1) ? 1u : 0u;
        for (int x = firstColumn; x < shape.Width; x++)
        {
            uint column = decoded.State[shape.FirstColumn(stripe) + x];
            for (uint rows = (column >> SignificantBit) & AllRows; rows != 0; rows &= rows - 1)
            {
                int shift = BitOperations.TrailingZeroCount(rows);
                int lowestBit = lastPlane + (int)(mayLag & ~(column >> shift >> VisitedBit));
                uint magnitude = decoded.Magnitudes[(((stripe * shape.Width) + x) * Rows) + RowOf(shift)];
                int halfSteps = (int)(((magnitude >> lowestBit << 1) | 1) << lowestBit);
                int negative = -(int)((column >> shift >> SignBit) & 1);
                _samples[(((stripe * Rows) + RowOf(shift)) * stride) + x] = dequantiser.FromHalfSteps((halfSteps ^ negative) - negative);
            }
        }
    }
}
