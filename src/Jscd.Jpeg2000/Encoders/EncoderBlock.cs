using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Coding;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>What the encoder keeps of a block between its passes: the MQ contexts, and six arrays with a word for each stripe column.</summary>
/// <remarks>
/// The stripes lie end to end, with an absent column after each, so a vector of columns finds all its neighbours at fixed offsets.
/// Four arrays hold the magnitudes of one row each. The other two have a byte for each row, the top one lowest.
/// </remarks>
internal readonly unsafe struct EncoderBlock(BlockShape shape, uint* store, int fractionBits)
{
    /// <summary>The columns in the widest vector.</summary>
    public const int MostLanes = 16;

    public const uint EachRow = 0x01010101;

    private const int ContextWords = 48;
    private const int Arrays = Rows + 2;

    private readonly int _arrayLength = ArrayLength(shape);

    public int Stride => shape.Width + 1;

    public int Columns => shape.Stripes * Stride;

    public int FractionBits => fractionBits;

    public ulong* Contexts => (ulong*)store;

    /// <summary>0 for a coefficient that is absent. Otherwise 1 more than the bit-planes that it needs, with its sign as the top bit.</summary>
    public uint* Heights => Magnitudes(Rows);

    /// <summary>All ones for those that the latest propagation pass coded.</summary>
    public uint* Visited => Magnitudes(Rows + 1);

    public static int Words(BlockShape shape) => ContextWords + (Arrays * ArrayLength(shape));

    public uint* Magnitudes(int row) => store + ContextWords + (row * _arrayLength);

    /// <summary>Makes it ready for its first pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(in QuantisedBlock block)
    {
        MqStep.Reset(Contexts);
        new Span<uint>(Heights + Columns, (2 * _arrayLength) - Columns).Clear();
        nint width = shape.Width;
        nint apart = _arrayLength;
        int shift = fractionBits;
        for (int stripe = 0; stripe < shape.Stripes; stripe++)
        {
            int* source = block.Values + (stripe * Rows * width);
            uint* target = Magnitudes(0) + (stripe * Stride);
            Vector<uint> present = new(uint.MaxValue >> (8 * Math.Max(0, ((stripe + 1) * Rows) - shape.Height)));
            for (int left = (int)width; left > 0; left -= Vector<int>.Count, source += Vector<int>.Count, target += Vector<int>.Count)
            {
                Vector<uint> heights =
                    Split(source, target, shift)
                    | (Split(source + width, target + apart, shift) << 8)
                    | (Split(source + (2 * width), target + (2 * apart), shift) << 16)
                    | (Split(source + (3 * width), target + (3 * apart), shift) << 24);
                Vector<uint> isInside = Vector.AsVectorUInt32(Vector.LessThan(Vector<int>.Indices, new Vector<int>(left)));
                (heights & present & isInside).Store(target + (Rows * apart));
            }

            Heights[(stripe * Stride) + width] = 0;
        }
    }

    // With room for a whole vector from any column of the last stripe.
    private static int ArrayLength(BlockShape shape)
    {
        static int Whole(int columns) => (columns + MostLanes - 1) & -MostLanes;
        return Whole(((shape.Stripes - 1) * (shape.Width + 1)) + Math.Max(shape.Width + 1, Whole(shape.Width)));
    }

    // A float's exponent counts the bits. With the one under the top cleared, no rounding can raise it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Split(int* values, uint* magnitudes, int fractionBits)
    {
        Vector<int> signed = Vector.Load(values);
        Vector<int> magnitude = Vector.Abs(signed);
        magnitude.Store((int*)magnitudes);
        Vector<int> doubled = ((magnitude >> fractionBits) << 1) | Vector<int>.One;
        Vector<int> exponent = Vector.AsVectorInt32(Vector.ConvertToSingle(Vector.AndNot(doubled, doubled >> 1))) >> 23;
        return Vector.AsVectorUInt32((exponent - new Vector<int>(126)) | (signed >>> 31 << 7));
    }
}
