using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    public static bool IsRefinement(int pass) => pass % 3 == 2;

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
        var walk = new PassWalk(shape, state, stripe, endStripe);
        switch (pass % 3)
        {
            case 0:
                CleanUp(ref coder, &walk);
                ForgetVisits(new Span<uint>(state + shape.FirstColumn(stripe), ((endStripe - stripe) * shape.Stride) - 2));
                break;
            case 1:
                Propagate(ref coder, &walk);
                break;
            default:
                Refine(ref coder, &walk);
                break;
        }

        walk.RecordSign();
    }

    // D.3.1. Each pass works on a copy of the coder, which lets the compiler keep it in registers.
    [MethodImpl(Kernel)]
    private static void Propagate<TCoder>(ref TCoder shared, PassWalk* walk)
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        while (walk->MoveNext())
        {
            ulong pending = RowSets.NextToSignificance(walk->Columns) & walk->Present;
            if (pending == 0)
            {
                continue;
            }

            walk->Present &= ~RowSets.Significant(walk->Columns);
            do
            {
                nuint place = (nuint)ulong.TrailingZeroCount(pending);
                pending &= pending - 1;
                uint* column = walk->ColumnOf(place);
                uint word = *column;
                *column = word | walk->Rows[place].Visited;
                if (coder.Significance(walk->SignificanceContext(word, place), walk->First + place) != 0)
                {
                    pending |= walk->Rows[place].LaterNeighbours & walk->Present;
                    CodeSign(ref coder, walk, place);
                }
            } while (pending != 0);
        }

        shared = coder;
    }

    // D.3.3.
    [MethodImpl(Kernel)]
    private static void Refine<TCoder>(ref TCoder shared, PassWalk* walk)
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        while (walk->MoveNext())
        {
            for (ulong pending = RowSets.SignificantBefore(walk->Columns) & walk->Present; pending != 0; pending &= pending - 1)
            {
                nuint place = (nuint)ulong.TrailingZeroCount(pending);
                uint* column = walk->ColumnOf(place);
                uint row = *column >> walk->Rows[place].Shift;
                *column |= walk->Rows[place].Visited << (RefinedBit - VisitedBit);
                uint wasRefined = (row >> RefinedBit) & 1;
                uint isNotAlone = (row & (Neighbours | (1 << RefinedBit))) != 0 ? 1u : 0u;
                coder.Refinement(walk->Contexts + (CodingContexts.FirstRefinementAlone + wasRefined + isNotAlone), walk->First + place);
            }
        }

        shared = coder;
    }

    // D.3.4.
    [MethodImpl(Kernel)]
    private static void CleanUp<TCoder>(ref TCoder shared, PassWalk* walk)
        where TCoder : struct, IDecisionCoder
    {
        TCoder coder = shared;
        while (walk->MoveNext())
        {
            for (ulong pending = RowSets.NotYetCoded(walk->Columns) & walk->Present; pending != 0;)
            {
                nuint place = (nuint)ulong.TrailingZeroCount(pending);
                uint word = *walk->ColumnOf(place);
                if ((word | walk->MissingRows) == 0)
                {
                    // The place is then the top of its column, and all four rows are pending.
                    if (coder.TrySkipRun(walk->Contexts, walk->First + place))
                    {
                        pending ^= 0b1111UL << (int)place;
                        continue;
                    }

                    int row = coder.Run(walk->Contexts, walk->First + place);
                    if (row == Rows)
                    {
                        pending ^= 0b1111UL << (int)place;
                        continue;
                    }

                    place += (uint)row;
                    pending &= ~1UL << (int)place;
                }
                else
                {
                    pending &= pending - 1;
                    uint* context = walk->SignificanceContext(word, place);
                    if (coder.TrySkipZero(context, walk->First + place))
                    {
                        continue;
                    }

                    if (coder.Significance(context, walk->First + place) == 0)
                    {
                        continue;
                    }
                }

                CodeSign(ref coder, walk, place);
            }
        }

        shared = coder;
    }

    // D.3.2. The neighbours hear of the coefficient first, since its own context does not count it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CodeSign<TCoder>(ref TCoder coder, PassWalk* walk, nuint place)
        where TCoder : struct, IDecisionCoder
    {
        walk->RecordSign();
        uint* column = walk->SignColumn = walk->ColumnOf(place);
        uint entry = walk->Signs[walk->Rows[place].MarkSignificant(column, walk->BeyondOf(column, place))];
        uint sign = coder.Sign(walk->Contexts + (entry >> 1), entry & 1, walk->First + place);
        walk->SignMark = sign << SignBit << walk->Rows[place].Shift;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ForgetVisits(Span<uint> columns)
    {
        const uint Kept = ~(AllRows << VisitedBit);
        Span<Vector<uint>> vectors = MemoryMarshal.Cast<uint, Vector<uint>>(columns);
        foreach (ref Vector<uint> vector in vectors)
        {
            vector &= new Vector<uint>(Kept);
        }

        foreach (ref uint column in columns[(vectors.Length * Vector<uint>.Count)..])
        {
            column &= Kept;
        }
    }
}
