using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>The three passes over a bit-plane (D.3). Pass 0 is the clean-up of a block's top plane.</summary>
/// <remarks>Each finds its coefficients sixteen columns at a time, and then has no branch to guess but a decision's own.</remarks>
internal static unsafe class CodingPass
{
    // Inlined into a caller, a pass would use up the compiler's allowance before the MQ coder was inlined into it.
    private const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public static int CountFor(int planes) => Math.Max(0, (3 * planes) - 2);

    public static int PlaneOf(int pass, int planes) => planes - 1 - ((pass + 2) / 3);

    public static bool IsPropagation(int pass) => pass % 3 == 1;

    public static bool IsCleanUp(int pass) => pass % 3 == 0;

    /// <summary>A pass in the vertically causal mode (D.7), where no stripe may know of the one below it.</summary>
    public static void RunCausally<TCoder>(int pass, ref TCoder coder, BlockShape shape, uint* state)
        where TCoder : struct, IDecisionCoder
    {
        for (int stripe = 0; stripe < shape.Stripes; stripe++)
        {
            foreach (ref uint column in new Span<uint>(state + shape.FirstColumn(stripe), shape.Width))
            {
                column &= ~RowBelow;
            }

            Run(pass, ref coder, shape, state, stripe, stripe + 1);
        }
    }

    public static void Run<TCoder>(int pass, ref TCoder coder, BlockShape shape, uint* state)
        where TCoder : struct, IDecisionCoder => Run(pass, ref coder, shape, state, 0, shape.Stripes);

    /// <summary>The part of a pass from one stripe up to another.</summary>
    public static void Run<TCoder>(int pass, ref TCoder coder, BlockShape shape, uint* state, int stripe, int endStripe)
        where TCoder : struct, IDecisionCoder
    {
        fixed (
            byte* significance = CodingContexts.Significance(shape.Orientation),
                signs = CodingContexts.Sign
        )
        {
            var walk = new Walk(shape, state, stripe, endStripe, signs);
            switch (pass % 3)
            {
                case 0:
                    CleanUp(ref coder, ref walk, state, significance);
                    ForgetVisits(new Span<uint>(state + shape.FirstColumn(stripe), ((endStripe - stripe) * shape.Stride) - 2));
                    break;
                case 1:
                    Propagate(ref coder, ref walk, state, significance);
                    break;
                default:
                    Refine(ref coder, ref walk, state);
                    break;
            }
        }
    }

    // D.3.1. Each pass works on a copy of the coder, which lets the compiler keep it in registers.
    [MethodImpl(Kernel)]
    private static void Propagate<TCoder>(ref TCoder shared, ref Walk walk, uint* state, byte* significance)
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        while (walk.MoveNext())
        {
            uint* columns = walk.Columns;
            ulong pending = RowSets.NextToSignificance(columns) & walk.Present;
            if (pending == 0)
            {
                continue;
            }

            walk.Present &= ~RowSets.Significant(columns);
            do
            {
                int place = BitOperations.TrailingZeroCount(pending);
                pending &= pending - 1;
                uint* column = ColumnAt(columns, place);
                int shift = ShiftAt(place);
                uint word = *column;
                *column = word | (1u << VisitedBit << shift);
                if (coder.Significance(state + significance[(word >> shift) & Neighbourhood], walk.First + place) != 0)
                {
                    pending |= RowSets.LaterNeighbours(place) & walk.Present;
                    CodeSign(ref coder, ref walk, state, column, shift, place);
                }
            } while (pending != 0);
        }

        shared = coder;
    }

    // D.3.3.
    [MethodImpl(Kernel)]
    private static void Refine<TCoder>(ref TCoder shared, ref Walk walk, uint* state)
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        while (walk.MoveNext())
        {
            uint* columns = walk.Columns;
            for (ulong pending = RowSets.SignificantBefore(columns) & walk.Present; pending != 0; pending &= pending - 1)
            {
                int place = BitOperations.TrailingZeroCount(pending);
                uint* column = ColumnAt(columns, place);
                int shift = ShiftAt(place);
                uint row = *column >> shift;
                *column |= 1u << RefinedBit << shift;
                uint wasRefined = (row >> RefinedBit) & 1;
                uint isNotAlone = (row & (Neighbours | (1 << RefinedBit))) != 0 ? 1u : 0u;
                coder.Refinement(state + CodingContexts.FirstRefinementAlone + (wasRefined + isNotAlone), walk.First + place);
            }
        }

        shared = coder;
    }

    // D.3.4.
    [MethodImpl(Kernel)]
    private static void CleanUp<TCoder>(ref TCoder shared, ref Walk walk, uint* state, byte* significance)
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        while (walk.MoveNext())
        {
            uint* columns = walk.Columns;
            for (ulong pending = RowSets.NotYetCoded(columns) & walk.Present; pending != 0;)
            {
                int place = BitOperations.TrailingZeroCount(pending);
                uint* column = ColumnAt(columns, place);
                if ((*column | walk.MissingRows) == 0)
                {
                    // The place is then the top of its column, and all four rows are pending.
                    int row = coder.TrySkipRun(state, walk.First + place) ? Rows : coder.Run(state, walk.First + place);
                    if (row == Rows)
                    {
                        pending ^= 0b1111UL << place;
                        continue;
                    }

                    place += row;
                    pending &= ~1UL << place;
                }
                else
                {
                    pending &= pending - 1;
                    uint* context = state + significance[(*column >> ShiftAt(place)) & Neighbourhood];
                    if (coder.TrySkipZero(context, walk.First + place) || coder.Significance(context, walk.First + place) == 0)
                    {
                        continue;
                    }
                }

                CodeSign(ref coder, ref walk, state, column, ShiftAt(place), place);
            }
        }

        shared = coder;
    }

    // A column has as many bytes as rows.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint* ColumnAt(uint* columns, int place) => (uint*)((byte*)columns + (uint)(place & -Rows));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ShiftAt(int place) => 3 * (place & (Rows - 1));

    // D.3.2.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CodeSign<TCoder>(ref TCoder coder, ref Walk walk, uint* state, uint* column, int shift, int place)
        where TCoder : struct, IDecisionCoder
    {
        uint entry = walk.Signs[SignNeighbourhood(column, walk.Stride, shift)];
        MarkSignificant(column, walk.Stride, shift, coder.Sign(state + (entry >> 1), entry & 1, walk.First + place));
    }

    private static void ForgetVisits(Span<uint> columns) => TensorPrimitives.BitwiseAnd(columns, ~(AllRows << VisitedBit), columns);

    /// <summary>Steps through some stripes, a <see cref="RowSets"/> at a time. It stays in memory, which leaves the registers to the coder.</summary>
    private struct Walk(BlockShape shape, uint* state, int stripe, int endStripe, byte* signs)
    {
        public readonly byte* Signs = signs;
        public readonly nint Stride = shape.Stride;
        public uint* Columns;

        /// <summary>The number of the first coefficient here.</summary>
        public int First;

        /// <summary>Those of the set that are inside the block.</summary>
        public ulong Present;

        /// <summary>Not 0 in a last stripe that is short, which has no runs.</summary>
        public uint MissingRows;

        private int _stripe = stripe - 1;
        private int _columnsLeft;
        private ulong _rows;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            Columns += RowSets.Columns;
            First += RowSets.Columns * Rows;
            if ((_columnsLeft -= RowSets.Columns) <= 0)
            {
                if (++_stripe == endStripe)
                {
                    return false;
                }

                Columns = state + shape.FirstColumn(_stripe);
                First = _stripe * shape.Width * Rows;
                _columnsLeft = shape.Width;
                int missing = AtLeastZero(((_stripe + 1) * Rows) - shape.Height);
                MissingRows = (uint)missing;
                _rows = 0x1111_1111_1111_1111UL * (0b1111u >> missing);
            }

            Present = _rows >> (Rows * AtLeastZero(RowSets.Columns - _columnsLeft));
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static int AtLeastZero(int value) => value & ~(value >> 31);
    }
}
