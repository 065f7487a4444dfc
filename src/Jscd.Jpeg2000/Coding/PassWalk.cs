using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Steps through some of a block's stripes, one of <see cref="RowSets"/> at a time.</summary>
/// <remarks>A pass reads it through a pointer, so that it stays in memory and leaves the registers to the coder.</remarks>
internal unsafe struct PassWalk(BlockShape shape, uint* state, int stripe, int endStripe)
{
    public readonly uint* Contexts = state;
    public readonly byte* Signs = AddressOf(CodingContexts.Sign);
    public readonly RowMarks* Rows = RowMarks.ByPlace;
    public uint* Columns;

    /// <summary>The number of the coefficient at place 0.</summary>
    public nuint First;

    /// <summary>The places that are inside the block.</summary>
    public ulong Present;

    /// <summary>Not 0 in a last stripe that is short, which has no runs.</summary>
    public uint MissingRows;

    /// <summary>The latest sign waits here until the next one needs it, so that no decision between the two has to wait for it.</summary>
    public uint* SignColumn = state;
    public uint SignMark;

    private readonly nint _strideBytes = shape.Stride * sizeof(uint);
    private readonly byte* _significance = AddressOf(CodingContexts.Significance(shape.Orientation));
    private int _stripe = stripe - 1;
    private int _columnsLeft;
    private ulong _rows;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        Columns += RowSets.Columns;
        First += RowSets.Columns * StripeColumn.Rows;
        if ((_columnsLeft -= RowSets.Columns) <= 0)
        {
            if (++_stripe == endStripe)
            {
                return false;
            }

            Columns = Contexts + shape.FirstColumn(_stripe);
            First = (uint)(_stripe * shape.Width * StripeColumn.Rows);
            _columnsLeft = shape.Width;
            int missing = AtLeastZero(((_stripe + 1) * StripeColumn.Rows) - shape.Height);
            MissingRows = (uint)missing;
            _rows = 0x1111_1111_1111_1111UL * (0b1111u >> missing);
        }

        Present = _rows >> (StripeColumn.Rows * AtLeastZero(RowSets.Columns - _columnsLeft));
        return true;
    }

    /// <summary>A column has as many bytes as places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint* ColumnOf(nuint place) => (uint*)((place & ~(nuint)3) + (byte*)Columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint* SignificanceContext(uint column, nuint place) =>
        Contexts + _significance[(column >> Rows[place].Shift) & StripeColumn.Neighbourhood];

    /// <summary>The column in the stripe above for the top two rows, and in the stripe below for the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint* BeyondOf(uint* column, nuint place) => (uint*)((byte*)column - _strideBytes + ((nint)(place & 2) * _strideBytes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void RecordSign() => *SignColumn |= SignMark;

    private static byte* AddressOf(ReadOnlySpan<byte> pinned) => (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(pinned));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int AtLeastZero(int value) => value & ~(value >> 31);
}
