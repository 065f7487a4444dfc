using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>One block's quantised coefficients, with its rows end to end and zeros after them, while they are in the nearest cache.</summary>
internal readonly unsafe struct QuantisedBlock
{
    /// <summary>Bits below the quantiser's step that irreversible coefficients carry, so that distortion is measured finely.</summary>
    public const int IrreversibleFractionBits = 6;

    /// <summary>The ints that any block needs, with the rows that a short stripe lacks and four vectors to spare.</summary>
    public const int Room = CodingStyle.MaxBlockArea + ((Rows - 1) * MostWidth) + (4 * EncoderBlock.MostLanes);

    private const int MostWidth = 64;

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
                // The next block is most often the one to the right.
                Cache.Prefetch(row + width, width * sizeof(int));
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

        new Span<int>(values, ((Rows - 1) * width) + (4 * Lanes)).Clear();
    }

    public BlockShape Shape { get; }

    public int* Values { get; }

    public int Count => Shape.Width * Shape.Height;

    /// <summary>The bits of each that lie below the quantiser's step.</summary>
    public int FractionBits { get; }

    private static int Lanes => Vector<int>.Count;
}
