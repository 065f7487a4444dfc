using System.Numerics;
using System.Runtime.CompilerServices;
using static Jscd.Jpeg2000.Encoders.EncoderBlock;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>The arithmetic of <see cref="PassSymbols"/>, on vectors that have a word for each stripe column and a byte for each row.</summary>
internal static unsafe class ColumnBytes
{
    public static Vector<uint> Ones => new(EachRow);

    private static Vector<uint> Counts => new(0x0F * EachRow);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<sbyte> Unsigned(Vector<uint> heights) => Vector.AsVectorSByte(heights & new Vector<uint>(0x7F * EachRow));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> IsZero(Vector<uint> bytes) => Vector.AsVectorUInt32(Vector.Equals(Vector.AsVectorSByte(bytes), default));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> MarksOf(Vector<uint> heights) => ((heights >> 3) & new Vector<uint>(0x10 * EachRow)) | Ones;

    /// <summary>The sums of the neighbours beside, above and below, and diagonal. Shifts move between a column's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Around(
        uint* before,
        uint* after,
        nint stride,
        out Vector<uint> across,
        out Vector<uint> down,
        out Vector<uint> diagonal
    )
    {
        across = Vector.Load(after - 1) + Vector.Load(before + 1);
        down =
            (Vector.Load(after) << 8)
            + (Vector.Load(after - stride) >> 24)
            + (Vector.Load(before) >> 8)
            + (Vector.Load(before + stride) << 24);
        Vector<uint> above = Vector.Load(after - stride - 1) + Vector.Load(after - stride + 1);
        Vector<uint> below = Vector.Load(before + stride - 1) + Vector.Load(before + stride + 1);
        diagonal = (across << 8) + (above >> 24) + (across >> 8) + (below << 24);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Name(
        Vector<uint> straight,
        Vector<uint> diagonal,
        Vector<uint> fresh,
        out Vector<uint> decisions,
        out Vector<uint> signs
    )
    {
        Vector<uint> significant = straight & Counts;
        Vector<uint> negative = (straight >> 4) & Counts;
        decisions = (((significant << 2) + significant + (diagonal & Counts)) << 1) + (fresh & Ones);
        signs = (((negative << 3) + negative + significant) << 1) + ((fresh >> 4) & Ones) + new Vector<uint>(Symbols.FirstSign * EachRow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> RowsOf(Vector<uint> isCoded, Vector<uint> isFresh) =>
        (isCoded & Ones) | (isFresh & new Vector<uint>(0x10 * EachRow));
}
