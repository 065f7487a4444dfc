using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Sets of the coefficients in sixteen stripe columns, with a bit for each in scan order. A bit's number is its place.</summary>
internal static unsafe class RowSets
{
    public const int Columns = 16;

    // Takes bits 0, 3, 6 and 9 to the tops of four bytes. No two of the partial products meet, so nothing carries.
    private const uint ToByteTops = (1 << 7) | (1 << 12) | (1 << 17) | (1 << 22);

    private interface IRule
    {
        static abstract Vector128<uint> RowsOf(Vector128<uint> words);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Significant(uint* columns) => Of<IsSignificant>(columns);

    /// <summary>Those that were significant before this bit-plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong SignificantBefore(uint* columns) => Of<WasSignificant>(columns);

    /// <summary>Those that are not significant, but have a neighbour that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong NextToSignificance(uint* columns) => Of<IsNextToSignificance>(columns);

    /// <summary>Those that the first two passes of this bit-plane have left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong NotYetCoded(uint* columns) => ~Of<IsCoded>(columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Of<TRule>(uint* columns)
        where TRule : IRule =>
        OfFour<TRule>(columns)
        | (OfFour<TRule>(columns + 4) << 16)
        | (OfFour<TRule>(columns + 8) << 32)
        | (OfFour<TRule>(columns + 12) << 48);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong OfFour<TRule>(uint* columns)
        where TRule : IRule =>
        ((TRule.RowsOf(Vector128.Load(columns)) & Vector128.Create(AllRows)) * ToByteTops).AsByte().ExtractMostSignificantBits();

    private readonly struct IsSignificant : IRule
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector128<uint> RowsOf(Vector128<uint> words) => words >> SignificantBit;
    }

    private readonly struct WasSignificant : IRule
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector128<uint> RowsOf(Vector128<uint> words) => Vector128.AndNot(words >> SignificantBit, words >> VisitedBit);
    }

    private readonly struct IsCoded : IRule
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector128<uint> RowsOf(Vector128<uint> words) => (words >> SignificantBit) | (words >> VisitedBit);
    }

    private readonly struct IsNextToSignificance : IRule
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector128<uint> RowsOf(Vector128<uint> words)
        {
            Vector128<uint> anyInRow = words | (words >> 1) | (words >> 2);
            return Vector128.AndNot(anyInRow | (anyInRow >> 3) | (anyInRow >> 6), words >> SignificantBit);
        }
    }
}
