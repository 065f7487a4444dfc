using System.Numerics.Tensors;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;

namespace Jscd.Jpeg;

/// <summary>The blocks that an interval gave before its first fault, and whether it gave them all and then ended.</summary>
internal readonly record struct IntervalReading(int Blocks, bool IsValid);

/// <summary>Decides which blocks of the invalid intervals to show, and paints over the rest from the blocks round them.</summary>
/// <remarks>
/// A fault shows some way after the error that caused it. So an invalid interval is kept only up to the first block
/// that does not continue the edges of its trusted neighbours.
/// </remarks>
internal sealed class Concealment(ScanLayout layout, ComponentPlane[] planes)
{
    /// <summary>The mean difference across an edge, in 8-bit levels, above which a block is taken to be damaged.</summary>
    /// <remarks>It is about the best for standard JPEG behind a Viterbi decoder, on photographs.</remarks>
    private const float MaxEdgeStep = 24;

    /// <summary>How far away a block may be and still lend its samples.</summary>
    private const int ReachBlocks = 16;

    private static readonly (int X, int Y)[] Directions = [(0, -1), (0, 1), (-1, 0), (1, 0)];

    private readonly bool[][] _isTrusted = [.. planes.Select(plane => new bool[plane.Columns * plane.Rows])];

    /// <returns>The blocks that were kept of each interval.</returns>
    public int[] Apply(IntervalReading[] readings)
    {
        // Valid intervals go first, to be there when the others are compared with their neighbours.
        int[] kept = new int[readings.Length];
        foreach ((int interval, IntervalReading reading) in readings.Index().OrderByDescending(each => each.Item.IsValid))
        {
            for (int first = layout.BlocksOf(interval).First; kept[interval] < reading.Blocks; kept[interval]++)
            {
                BlockPlace place = layout.PlaceOf(first + kept[interval]);
                if (!reading.IsValid && !ContinuesEdges(place))
                {
                    break;
                }

                _isTrusted[place.Component][(place.Row * planes[place.Component].Columns) + place.Column] = true;
            }
        }

        foreach (BlockPlace place in Enumerable.Range(0, layout.Blocks).Select(layout.PlaceOf).Where(place => !IsTrusted(place, (0, 0), 0)))
        {
            Interpolate(place);
        }

        return kept;
    }

    // The coordinate, along one axis, of the nearest sample of the block that lies so many blocks away.
    private static int Facing(int block, int offset, int direction, int blocksAway) =>
        ((block + (direction * blocksAway)) * Dct.Side)
        + (
            direction == 0 ? offset
            : direction < 0 ? Dct.Side - 1
            : 0
        );

    private bool IsTrusted(BlockPlace from, (int X, int Y) direction, int blocksAway)
    {
        ComponentPlane plane = planes[from.Component];
        (int column, int row) = (from.Column + (direction.X * blocksAway), from.Row + (direction.Y * blocksAway));
        return (uint)column < plane.Columns && (uint)row < plane.Rows && _isTrusted[from.Component][(row * plane.Columns) + column];
    }

    private bool ContinuesEdges(BlockPlace place)
    {
        ComponentPlane plane = planes[place.Component];
        (float steps, int pairs) = (0, 0);
        foreach ((int X, int Y) direction in Directions)
        {
            for (int i = 0; i < Dct.Side && IsTrusted(place, direction, 1); i++, pairs++)
            {
                (int x, int y) = (Facing(place.Column, i, direction.X, 1), Facing(place.Row, i, direction.Y, 1));
                steps += Math.Abs(plane[x, y] - plane[x - direction.X, y - direction.Y]);
            }
        }

        return steps <= MaxEdgeStep * pairs;
    }

    // Each sample is the mean of the nearest trusted ones in its row and column, weighted by the inverse of their distance.
    private void Interpolate(BlockPlace place)
    {
        ComponentPlane plane = planes[place.Component];
        Span<float> sums = stackalloc float[Dct.Area],
            weights = stackalloc float[Dct.Area];

        // With no trusted block in reach, this leaves mid-grey.
        weights.Fill(1e-6f);
        foreach ((int X, int Y) direction in Directions)
        {
            int blocksAway = 1;
            while (blocksAway <= ReachBlocks && !IsTrusted(place, direction, blocksAway))
            {
                blocksAway++;
            }

            for (int i = 0; i < Dct.Area && blocksAway <= ReachBlocks; i++)
            {
                (int down, int across) = Math.DivRem(i, Dct.Side);
                (int x, int y) = (Facing(place.Column, across, direction.X, blocksAway), Facing(place.Row, down, direction.Y, blocksAway));
                float weight = 1f / Math.Abs(x - (place.Column * Dct.Side) - across + y - (place.Row * Dct.Side) - down);
                sums[i] += weight * plane[x, y];
                weights[i] += weight;
            }
        }

        TensorPrimitives.Divide(sums, weights, sums);
        plane.SetBlock(place, sums);
    }
}
