using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Encoders;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>The steep end of the list of truncation points. It grows, and has more passes coded, only as far as it is read.</summary>
internal sealed class PointRanking(PassSupply supply)
{
    // No pass that is yet to be coded should be steeper than this, so the points above it are final.
    private double _slope;

    /// <summary>Steepest first.</summary>
    public TruncationPoint[] Points { get; private set; } = [];

    /// <summary>Lowers the slope until the points above it are too many for a budget. With none, it codes every pass.</summary>
    /// <param name="budget">What the codestream may cost.</param>
    /// <param name="measure">The size of a codestream with so many passes of each block.</param>
    public void Cover(IRateBudget? budget, Func<int[], CodestreamSize> measure)
    {
        _slope = budget is null ? 0 : supply.Ceiling;
        while (budget is not null && _slope > 0)
        {
            long cost = budget.Cost(measure(Array.ConvertAll(supply.Blocks, block => TruncationPoints.PassesAbove(block, _slope))));
            if (cost > budget.Limit)
            {
                break;
            }

            // The size goes roughly as the inverse square root of the slope. Small steps near the end waste few passes.
            double share = (double)cost / budget.Limit;
            Lower(share < 0.05 ? 16 : Math.Clamp(1 / (share * share), 1.2, 4));
        }

        supply.CodeDownTo(_slope);
        Points = TruncationPoints.Rank(supply.Blocks, _slope);
    }

    /// <returns>False if the list was whole already.</returns>
    public bool TryDeepen()
    {
        if (_slope == 0)
        {
            return false;
        }

        Lower(2);
        Points = TruncationPoints.Rank(supply.Blocks, _slope);
        return true;
    }

    /// <summary>The points from one on. Past the end of <see cref="Points"/> it gives only those for which there is room.</summary>
    /// <param name="first">An index into <see cref="Points"/>.</param>
    /// <param name="taken">The passes of each block that are chosen, which the caller may raise as it goes.</param>
    /// <param name="hasRoomFor">Whether so many more bytes of passes fit. The room may only shrink.</param>
    public IEnumerable<TruncationPoint> From(int first, int[] taken, Func<int, bool> hasRoomFor)
    {
        for (int next = first; next < Points.Length; next++)
        {
            yield return Points[next];
        }

        // A pass that gains anything takes a byte.
        if (_slope > 0 && hasRoomFor(1))
        {
            List<TruncationPoint> small = [];
            for (int block = 0; block < taken.Length; block++)
            {
                AddSmallPoints(small, block, taken[block], hasRoomFor);
            }

            foreach (TruncationPoint point in small.OrderByDescending(point => point.Slope))
            {
                yield return point;
            }
        }
    }

    private void Lower(double factor)
    {
        supply.CodeDownTo(_slope /= factor);
        _slope = Array.TrueForAll(supply.Blocks, block => block.IsComplete) ? 0 : _slope;
    }

    // Codes a block until it outgrows the room, and until no later pass should take the points that fit off the hull.
    private void AddSmallPoints(List<TruncationPoint> small, int block, int taken, Func<int, bool> hasRoomFor)
    {
        CodedBlock coded = supply.Blocks[block];
        int fitting = taken;
        for (int bytes = 0; fitting < CodingPass.CountFor(coded.Planes); fitting++)
        {
            if (fitting == coded.Passes.Length)
            {
                supply.CodeNextPass(block);
            }

            if (!hasRoomFor(bytes += coded.Passes[fitting].Length))
            {
                break;
            }
        }

        Span<TruncationPoint> hull = stackalloc TruncationPoint[TruncationPoints.MaxPoints];
        for (int start = small.Count; fitting > taken; supply.CodeNextPass(block))
        {
            small.RemoveRange(start, small.Count - start);
            foreach (TruncationPoint point in TruncationPoints.Hull(supply.Blocks, block, hull))
            {
                if (point.Passes > taken && point.Passes <= fitting && point.Slope <= _slope)
                {
                    small.Add(point);
                }
            }

            if (small.Count == start || small[^1].Slope > supply.CeilingOf(block))
            {
                return;
            }
        }
    }
}
