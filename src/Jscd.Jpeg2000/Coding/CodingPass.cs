using System.Numerics;
using System.Runtime.CompilerServices;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>The three passes over a bit-plane (D.3). Pass 0 is the clean-up of a block's top plane.</summary>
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
            switch (pass % 3)
            {
                case 0:
                    CleanUp(ref coder, shape, state, stripe, endStripe, significance, signs);
                    break;
                case 1:
                    Propagate(ref coder, shape, state, stripe, endStripe, significance, signs);
                    break;
                default:
                    Refine(ref coder, shape, state, stripe, endStripe);
                    break;
            }
        }
    }

    // D.3.1. Each pass works on a copy of the coder, which lets the compiler keep it in registers.
    [MethodImpl(Kernel)]
    private static void Propagate<TCoder>(
        ref TCoder shared, BlockShape shape, uint* state, int stripe, int endStripe, byte* significance, byte* signs
    )
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        for (int first = stripe * shape.Width * Rows; stripe < endStripe; stripe++)
        {
            uint rowsInStripe = shape.RowsIn(stripe);
            for (uint* column = state + shape.FirstColumn(stripe), end = column + shape.Width; column < end; column++, first += Rows)
            {
                if (*column == 0)
                {
                    continue;
                }

                for (uint rows = RowsNextToSignificance(*column) & rowsInStripe; rows != 0;)
                {
                    int shift = BitOperations.TrailingZeroCount(rows);
                    int coefficient = first + RowOf(shift);
                    rows &= rows - 1;
                    *column |= 1u << VisitedBit << shift;
                    if (coder.Significance(state + significance[(*column >> shift) & Neighbourhood], coefficient) != 0)
                    {
                        CodeSign(ref coder, state, signs, column, shape.Stride, shift, coefficient);

                        // The row below now has a significant neighbour.
                        rows |= (8u << shift) & rowsInStripe & ~(*column >> SignificantBit);
                    }
                }
            }
        }

        shared = coder;
    }

    // D.3.3.
    [MethodImpl(Kernel)]
    private static void Refine<TCoder>(ref TCoder shared, BlockShape shape, uint* state, int stripe, int endStripe)
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        for (int first = stripe * shape.Width * Rows; stripe < endStripe; stripe++)
        {
            for (uint* column = state + shape.FirstColumn(stripe), end = column + shape.Width; column < end; column++, first += Rows)
            {
                uint before = *column;
                uint rows = (before >> SignificantBit) & ~(before >> VisitedBit) & AllRows;
                if (rows == 0)
                {
                    continue;
                }

                *column = before | (rows << RefinedBit);
                for (; rows != 0; rows &= rows - 1)
                {
                    int shift = BitOperations.TrailingZeroCount(rows);
                    uint wasRefined = (before >> shift >> RefinedBit) & 1;
                    uint hasNeighbours = ((before >> shift) & Neighbours) != 0 ? 1u : 0u;
                    coder.Refinement(
                        state + CodingContexts.FirstRefinementAlone + wasRefined + (wasRefined | hasNeighbours),
                        first + RowOf(shift)
                    );
                }
            }
        }

        shared = coder;
    }

    // D.3.4.
    [MethodImpl(Kernel)]
    private static void CleanUp<TCoder>(
        ref TCoder shared, BlockShape shape, uint* state, int stripe, int endStripe, byte* significance, byte* signs
    )
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        for (int first = stripe * shape.Width * Rows; stripe < endStripe; stripe++)
        {
            uint rowsInStripe = shape.RowsIn(stripe);
            for (uint* column = state + shape.FirstColumn(stripe), end = column + shape.Width; column < end; column++, first += Rows)
            {
                bool endsRun = ((*column & Patch) | (rowsInStripe ^ AllRows)) == 0;
                if (endsRun && coder.TrySkipRun(state, first))
                {
                    continue;
                }

                uint rows = rowsInStripe & ~((*column >> SignificantBit) | (*column >> VisitedBit));
                *column &= ~(AllRows << VisitedBit);
                if (endsRun)
                {
                    rows &= AllRows << (3 * coder.Run(state, first));
                }

                for (; rows != 0; rows &= rows - 1, endsRun = false)
                {
                    int shift = BitOperations.TrailingZeroCount(rows);
                    int coefficient = first + RowOf(shift);
                    if (endsRun || coder.Significance(state + significance[(*column >> shift) & Neighbourhood], coefficient) != 0)
                    {
                        CodeSign(ref coder, state, signs, column, shape.Stride, shift, coefficient);
                    }
                }
            }
        }

        shared = coder;
    }

    // D.3.2.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CodeSign<TCoder>(ref TCoder coder, uint* state, byte* signs, uint* column, nint stride, int shift, int coefficient)
        where TCoder : struct, IDecisionCoder
    {
        uint entry = signs[SignNeighbourhood(column, stride, shift)];
        MarkSignificant(column, stride, shift, coder.Sign(state + (entry >> 1), entry & 1, coefficient));
    }
}
