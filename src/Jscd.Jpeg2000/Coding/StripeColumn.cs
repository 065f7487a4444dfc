using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>
/// The coding state of four coefficients, one above the other, in one word.
/// Bits 0 to 17 hold the significance of the 3 wide and 6 tall patch around them, row by row.
/// Bits 18 to 29 hold, for each of the four, visited, refined and sign.
/// Everything about row r is therefore found by shifting right by 3r, which the methods call <c>shift</c>.
/// </summary>
internal static unsafe class StripeColumn
{
    public const int Rows = 4;

    /// <summary>Bit 3r for each row r. Sets of rows take this form.</summary>
    public const uint AllRows = 0b001_001_001_001;
    public const uint Patch = (1 << 18) - 1;
    public const uint RowBelow = 0b111 << 15;
    public const uint Neighbourhood = 0b111_111_111;
    public const uint Neighbours = 0b111_101_111;
    public const int SignificantBit = 4;
    public const int VisitedBit = 18;
    public const int RefinedBit = 19;
    public const int SignBit = 20;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int RowOf(int shift) => (shift * 11) >> 5;

    /// <summary>The rows that are not significant but have a significant neighbour. Bits outside <see cref="AllRows"/> are noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint RowsNextToSignificance(uint column)
    {
        uint anyInRow = column | (column >> 1) | (column >> 2);
        return (anyInRow | (anyInRow >> 3) | (anyInRow >> 6)) & ~(column >> SignificantBit);
    }

    /// <summary>A pair of bits, significance above sign, for each neighbour: north, west, east and south from bit 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint SignNeighbourhood(uint* column, nint stride, int shift)
    {
        uint signsDown =
            ((column[-stride] >> (SignBit + 9)) & 1)
            | ((*column >> (SignBit - 3)) & (AllRows << 3))
            | (((column[stride] >> SignBit) & 1) << 15);
        return ((*column >> shift) & 0b010_101_010)
            | ((signsDown >> shift) & 0b001_000_001)
            | ((column[-1] >> shift >> (SignBit - 2)) & 0b100)
            | ((column[1] >> shift >> (SignBit - 4)) & 0b10000);
    }
}
