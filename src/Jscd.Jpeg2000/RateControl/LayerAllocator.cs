using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Encoders;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>Chooses the passes of each quality layer, for the least distortion within a budget.</summary>
internal sealed class LayerAllocator(PassSupply supply, CodestreamWriter writer, int layers)
{
    // Each try costs a measurement of all packet headers, and after these the slack is a few bytes.
    private const int MaxFailedTopUps = 8;
    private const int MaxTopUps = 32;

    // Layers double in size, unless that would make the first less than 2^-6 of the whole.
    private const double MaxHalvings = 6;

    private readonly CodedBlock[] _blocks = supply.Blocks;
    private readonly int[][] _passesThrough = [.. Enumerable.Range(0, layers).Select(_ => new int[supply.Blocks.Length])];
    private readonly PointRanking _ranking = new(supply);

    /// <summary>The passes of each block in each layer and those before it. With no budget, the last layer takes all.</summary>
    public int[][] Allocate(IRateBudget? budget)
    {
        Func<CodestreamSize, long> cost = budget is null ? size => size.TotalBytes : budget.Cost;
        long leastCost = cost(writer.Measure(_passesThrough));
        if (budget is not null && leastCost > budget.Limit)
        {
            throw new InvalidInputException(budget.DescribeShortfall(leastCost));
        }

        _ranking.Cover(budget, passes => writer.Measure([.. Enumerable.Repeat(passes, layers)]));
        long limit = budget?.Limit ?? _blocks.Sum(block => (long)block.Length);
        double halvingsPerLayer = Math.Min(1, MaxHalvings / (layers - 1));
        for (int layer = 0; layer < layers; layer++)
        {
            double layerLimit = limit * Math.Pow(0.5, halvingsPerLayer * (layers - 1 - layer));
            bool Fits(CodestreamSize size) => cost(size) <= layerLimit;
            if (layer == layers - 1 && budget is null)
            {
                _passesThrough[layer] = [.. _blocks.Select(block => block.Passes.Length)];
            }
            else
            {
                TopUp(layer, TakeSteepest(layer, Fits), Fits);
            }
        }

        return _passesThrough;
    }

    // Bisects for the most points that fit, which is the same as searching for a slope threshold.
    private int TakeSteepest(int layer, Func<CodestreamSize, bool> fits)
    {
        int[] earlier = [.. _passesThrough[layer]];
        int fitting = 0;
        do
        {
            for (int tooMany = _ranking.Points.Length + 1; tooMany - fitting > 1;)
            {
                int count = (fitting + tooMany) / 2;
                Take(layer, earlier, count);
                (fitting, tooMany) = fits(writer.Measure(_passesThrough)) ? (count, tooMany) : (fitting, count);
            }
        } while (fitting == _ranking.Points.Length && _ranking.TryDeepen());

        Take(layer, earlier, fitting);
        return fitting;
    }

    private void Take(int layer, int[] earlier, int count)
    {
        int[] passes = _passesThrough[layer];
        earlier.CopyTo(passes, 0);
        foreach (TruncationPoint point in _ranking.Points.AsSpan(0, count))
        {
            passes[point.Block] = Math.Max(passes[point.Block], point.Passes);
        }

        for (int later = layer + 1; later < layers; later++)
        {
            passes.CopyTo(_passesThrough[later], 0);
        }
    }

    // The first point that did not fit may be large. Smaller ones after it can still use the slack.
    private void TopUp(int layer, int taken, Func<CodestreamSize, bool> fits)
    {
        CodestreamSize size = writer.Measure(_passesThrough);
        bool HasRoomFor(int bytes) => fits(new CodestreamSize(size.HeaderBytes + 1, size.PassBytes + bytes));
        using IEnumerator<TruncationPoint> candidates = _ranking.From(taken, _passesThrough[layer], HasRoomFor).GetEnumerator();
        for (int tries = 0, failures = 0; tries < MaxTopUps && failures < MaxFailedTopUps && candidates.MoveNext();)
        {
            (int block, int passes, _) = candidates.Current;
            int before = _passesThrough[layer][block];
            int bytes = 0;
            for (int pass = before; pass < passes; pass++)
            {
                bytes += _blocks[block].Passes[pass].Length;
            }

            if (passes <= before || !HasRoomFor(bytes))
            {
                continue;
            }

            tries++;
            SetFrom(layer, block, passes);
            CodestreamSize grown = writer.Measure(_passesThrough);
            if (fits(grown))
            {
                size = grown;
            }
            else
            {
                failures++;
                SetFrom(layer, block, before);
            }
        }
    }

    private void SetFrom(int layer, int block, int passes)
    {
        for (; layer < layers; layer++)
        {
            _passesThrough[layer][block] = passes;
        }
    }
}
