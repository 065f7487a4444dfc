using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Modelling;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Search;

/// <summary>A guess at the first bits of a pass, paused where it needs the next. It makes the decisions of <see cref="CodingPass"/>.</summary>
/// <remarks>It holds only what the pass has changed next to its place, so that a fork in the search is cheap to copy.</remarks>
internal unsafe struct PassCursor(PassStart start, float score)
{
    public LazyMq Mq = new(start.State);

    /// <summary>The log of the chance of the bits so far, by their soft values, and of the decisions, by the model.</summary>
    public float Score = score;

    // A bit for each column: the bottom row's new coefficients and their signs, in the stripe above and in this one.
    private ulong _above;
    private ulong _aboveSigns;
    private ulong _bottom;
    private ulong _bottomSigns;

    // As in StripeColumn: the whole word of this column, and what is new in this column and in the one before.
    private uint _word;
    private uint _own;
    private uint _left;
    private uint _rows;
    private short _x = -1;
    private short _stripe;
    private Step _step;
    private byte _runRow;

    private enum Step : byte
    {
        Significance,
        Sign,
        Refinement,
        Run,
        HighRowBit,
        LowRowBit,
    }

    /// <summary>Decides all that its bits settle, and counts the decisions and columns that that took.</summary>
    /// <returns>Whether the pass has no more decisions.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Advance(PassStart from, ref long moves)
    {
        PlaneOdds odds = from.Odds;
        for (; !Mq.IsSpent; moves++)
        {
            if (_rows == 0 && !TryNextColumn(from, ref moves))
            {
                return true;
            }

            int shift = BitOperations.TrailingZeroCount(_rows);
            uint around = _word >> shift;
            uint signs = _step == Step.Sign ? SignsAround(from, shift) : 0;
            int context = _step switch
            {
                Step.Significance => from.Contexts[around & Neighbourhood],
                Step.Sign => CodingContexts.Sign[signs] >> 1,
                Step.Refinement => RefinementContext(around),
                Step.Run => MqStates.RunContext,
                _ => MqStates.UniformContext,
            };
            if (!Mq.TryDecide(context, out uint decision))
            {
                return false;
            }

            if (_step >= Step.Run)
            {
                TakeRun(odds, decision);
                continue;
            }

            int place = odds.PlaceOf(_x, (Rows * _stripe) + RowOf(shift));
            uint fresh = around & ~(from.PlaneState[from.Shape.FirstColumn(_stripe) + _x] >> shift);
            if (_step == Step.Sign)
            {
                uint isNegative = decision ^ (CodingContexts.Sign[signs] & 1u);
                int Vote(int pair) => (int)((fresh >> ((2 * pair) + 1)) & 1) * (1 - (2 * (int)((signs >> (2 * pair)) & 1)));
                Score += LogOdds.LogChance((1 - (2 * (int)isNegative)) * odds.OfPositive(place, Vote(0) + Vote(3), Vote(1) + Vote(2)));
                MarkSignificant(from, shift, isNegative);
                continue;
            }

            bool isRefinement = _step == Step.Refinement;
            Score += LogOdds.LogChance(((2 * (int)decision) - 1) * (isRefinement ? odds.OfOne(place) : odds.OfSignificance(place, fresh)));
            if (isRefinement || decision == 0)
            {
                _rows &= _rows - 1;
            }
            else
            {
                _step = Step.Sign;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int RefinementContext(uint around) =>
        CodingContexts.FirstRefinementAlone + (((around >> RefinedBit) & 1) != 0 ? 2 : Math.Min(1, (int)(around & Neighbours)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryNextColumn(PassStart from, ref long moves)
    {
        BlockShape shape = from.Shape;
        int kind = from.Pass % 3;
        for (; _stripe < shape.Stripes; NextStripe())
        {
            ReadOnlySpan<uint> columns = from.State.AsSpan(shape.FirstColumn(_stripe), shape.Width);
            uint present = shape.RowsIn(_stripe);
            for (int x = _x + 1; x < columns.Length; x++)
            {
                _left = _own;
                _own = 0;
                uint word = columns[x] | ((_left & Patch) >> 1) | ((uint)(x == 0 ? _above << 1 : _above >> (x - 1)) & 0b111);
                uint rows = kind switch
                {
                    0 => ~((word >> SignificantBit) | (word >> VisitedBit)),
                    1 => RowsNextToSignificance(word),
                    _ => (word >> SignificantBit) & ~(word >> VisitedBit),
                };
                if ((rows & present) != 0)
                {
                    bool isRun = kind == 0 && (word & Patch) == 0 && present == AllRows;
                    _step =
                        isRun ? Step.Run
                        : kind == 2 ? Step.Refinement
                        : Step.Significance;
                    moves += (x - _x) / Rows;
                    _word = word;
                    _rows = rows & present;
                    _x = (short)x;
                    return true;
                }
            }

            moves += (columns.Length - _x) / Rows;
        }

        return false;
    }

    private void NextStripe()
    {
        _above = _bottom;
        _aboveSigns = _bottomSigns;
        _bottom = _bottomSigns = _own = 0;
        _x = -1;
        _stripe++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly uint SignsAround(PassStart from, int shift)
    {
        uint north = shift == 0 ? (uint)(_aboveSigns >> _x) : _own >> (SignBit + shift - 3);
        uint added = ((_word >> shift) & 0b010_101_010) | (north & 1) | (((_left >> (SignBit + shift)) & 1) << 2);
        fixed (uint* column = &from.State[from.Shape.FirstColumn(_stripe) + _x])
        {
            return SignNeighbourhood(column, from.Shape.Stride, shift) | added;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkSignificant(PassStart from, int shift, uint isNegative)
    {
        _own |= ((1u << SignificantBit) | (isNegative << SignBit)) << shift;
        _word |= 1u << SignificantBit << shift;
        _bottom |= (shift == 9 ? 1ul : 0) << _x;
        _bottomSigns |= (shift == 9 ? isNegative : 0ul) << _x;
        _rows &= _rows - 1;
        _rows |= CodingPass.IsPropagation(from.Pass) ? (8u << shift) & from.Shape.RowsIn(_stripe) & ~(_word >> SignificantBit) : 0;
        _step = Step.Significance;
    }

    // Each of a run's three decisions is charged as it is made, or a wrong guess would look good for a while.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeRun(PlaneOdds odds, uint decision)
    {
        if (_step == Step.Run && decision == 0)
        {
            Score += odds.LogChanceOfQuiet(_x, _stripe);
            _rows = 0;
            return;
        }

        _runRow = (byte)(_step == Step.Run ? 0 : _runRow + (decision << (Step.LowRowBit - _step)));
        int choices = Rows >> (_step - Step.Run);
        float before = _step == Step.Run ? 1 : ChanceOfFirstIn(odds, _runRow & -(2 * choices), 2 * choices);
        Score += LogOdds.Log(ChanceOfFirstIn(odds, _runRow, choices) / before);
        _rows = choices == 1 ? AllRows & (AllRows << (3 * _runRow)) : _rows;
        _step = choices == 1 ? Step.Sign : _step + 1;
    }

    private readonly float ChanceOfFirstIn(PlaneOdds odds, int firstRow, int rows)
    {
        float none = 1;
        float chance = 1e-30f;
        for (int row = 0; row < firstRow + rows; row++)
        {
            float logOdds = odds.OfOne(odds.PlaceOf(_x, (Rows * _stripe) + row));
            chance += row >= firstRow ? none * LogOdds.Chance(logOdds) : 0;
            none *= LogOdds.Chance(-logOdds);
        }

        return chance;
    }
}
