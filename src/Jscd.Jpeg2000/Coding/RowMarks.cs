using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>The bits of <see cref="StripeColumn"/> words that concern one place of <see cref="RowSets"/>.</summary>
[StructLayout(LayoutKind.Sequential, Size = 64)]
internal readonly unsafe struct RowMarks
{
    /// <summary>The places of its neighbours that come after it in its stripe: the one below, and up to three in the next column.</summary>
    public readonly ulong LaterNeighbours;
    public readonly int Shift;
    public readonly uint Visited;

    private static readonly RowMarks[] PinnedPlaces = Tabulate();

    private readonly uint _ownMark;

    // The top row shows in the stripe above and the bottom row in the one below. The other two add nothing there.
    private readonly uint _beyondMark;
    private readonly int _beyondSignShift;
    private readonly uint _beyondSign;
    private readonly uint _ownSigns;

    private RowMarks(int place)
    {
        const uint North = 1,
            South = 1 << 6;
        int row = place % Rows;
        LaterNeighbours = (ulong)(((0b10u << row) & 0x0F) | ((0b111_000u << row) & 0xF0)) << (place - row);
        Shift = 3 * row;
        Visited = 1u << VisitedBit << Shift;
        _ownMark = 0b001_000u << Shift;
        (_beyondMark, _beyondSignShift, _beyondSign) = row switch
        {
            0 => (1u << 15, SignBit + 9, North),
            Rows - 1 => (1u, SignBit - 6, South),
            _ => (0u, 0, 0u),
        };
        _ownSigns = (North | South) & ~_beyondSign;
    }

    public static RowMarks* ByPlace => (RowMarks*)Unsafe.AsPointer(ref PinnedPlaces[0]);

    /// <summary>Records a newly significant coefficient, but for its sign, in each word whose patch covers it.</summary>
    /// <returns>Its <see cref="SignNeighbourhood"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint MarkSignificant(uint* column, uint* beyond)
    {
        uint row = *column >> Shift;
        uint signs = (row & 0b010_101_010) | ((row >> (SignBit - 3)) & _ownSigns);
        signs |= (*beyond >> _beyondSignShift) & _beyondSign;
        signs |= (column[-1] >> Shift >> (SignBit - 2)) & 0b100;
        signs |= (column[1] >> Shift >> (SignBit - 4)) & 0b10000;
        Mark(column, _ownMark);
        Mark(beyond, _beyondMark);
        return signs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mark(uint* column, uint asWest)
    {
        column[1] = column[1] | asWest;
        column[0] = column[0] | (asWest << 1);
        column[-1] = column[-1] | (asWest << 2);
    }

    private static RowMarks[] Tabulate()
    {
        RowMarks[] places = GC.AllocateArray<RowMarks>(RowSets.Columns * Rows, pinned: true);
        for (int place = 0; place < places.Length; place++)
        {
            places[place] = new RowMarks(place);
        }

        return places;
    }
}
