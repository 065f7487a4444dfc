using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Transform;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>One block's quantised coefficients, with its rows end to end and zeros after them, while they are in the nearest cache.</summary>
internal readonly unsafe struct QuantisedBlock
{
    /// <summary>Bits below the quantiser's step that irreversible coefficients carry, so that distortion is measured finely.</summary>
    public const int IrreversibleFractionBits = 6;

    /// <summary>The ints that any block needs, with the rows that a short stripe lacks and a vector to spare.</summary>
    public const int Room = (2 * CodingStyle.MaxBlockArea) + 16;

    /// <summary>Scales floats and cuts them toward zero (E.2).</summary>
    /// <param name="shape">The block's.</param>
    /// <param name="corner">A plane of wavelet coefficients, from the block's first.</param>
    /// <param name="stride">The plane's row length.</param>
    /// <param name="stepSize">Null if the coefficients are exact integers.</param>
    /// <param name="values">Has <see cref="Room"/>, and must outlive this.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public QuantisedBlock(BlockShape shape, ReadOnlySpan<int> corner, int stride, double? stepSize, int* values)
    {
        Shape = shape;
        Values = values;
        FractionBits = stepSize is null ? 0 : IrreversibleFractionBits;
        float scale = (float)((1 << IrreversibleFractionBits) / (stepSize ?? 1));
        Vector<float> scales = new(scale);
        (int width, bool isFloat) = (shape.Width, stepSize is not null);
        fixed (int* start = corner[..(((shape.Height - 1) * stride) + width)])
        {
            for (int* row = start, end = values + (width * shape.Height); values < end; row += stride, values += width)
            {
                nint x = 0;
                for (; x <= width - Lanes; x += Lanes)
                {
                    Vector<int> samples = Vector.Load(row + x);
                    (isFloat ? Vector.ConvertToInt32Native(Vector.AsVectorSingle(samples) * scales) : samples).Store(values + x);
                }

                for (; x < width; x++)
                {
                    values[x] = isFloat ? float.ConvertToIntegerNative<int>(((float*)row)[x] * scale) : row[x];
                }
            }
        }

        new Span<int>(values, ((Rows - 1) * width) + Lanes).Clear();
    }

    public BlockShape Shape { get; }

    public int* Values { get; }

    public int Count => Shape.Width * Shape.Height;

    /// <summary>The bits of each that lie below the quantiser's step.</summary>
    public int FractionBits { get; }

    private static int Lanes => Vector<int>.Count;

    /// <summary>Writes signs and magnitudes in scan order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan(Span<uint> coefficients)
    {
        int width = Shape.Width;
        fixed (uint* start = coefficients[..Shape.CoefficientCount])
        {
            int* target = (int*)start;
            for (int* top = Values, end = Values + Count; top < end; top += Rows * width)
            {
                int* source = top;
                for (; source <= top + width - Lanes; source += Lanes, target += Rows * Lanes)
                {
                    Zipper.Zip(Signed(source), Signed(source + (2 * width)), out Vector<int> evens, out Vector<int> moreEvens);
                    Zipper.Zip(Signed(source + width), Signed(source + (3 * width)), out Vector<int> odds, out Vector<int> moreOdds);
                    Zipper.Zip(evens, odds, out Vector<int> first, out Vector<int> second);
                    Zipper.Zip(moreEvens, moreOdds, out Vector<int> third, out Vector<int> fourth);
                    first.Store(target);
                    second.Store(target + Lanes);
                    third.Store(target + (2 * Lanes));
                    fourth.Store(target + (3 * Lanes));
                }

                for (; source < top + width; source++)
                {
                    for (int row = 0; row < Rows; row++)
                    {
                        *target++ = Signed(source + (row * width))[0];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Signed(int* values) => Vector.Abs(Vector.Load(values)) | (Vector.Load(values) & new Vector<int>(int.MinValue));
}
