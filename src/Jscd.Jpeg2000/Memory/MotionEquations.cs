using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Memory;

/// <summary>Least squares for a change of motion in each cell, as in Lucas and Kanade, but with an equation for each coefficient.</summary>
/// <remarks>So a coefficient counts for as much as is known of it, and one that was lost does not count.</remarks>
/// <param name="grid">Gives the cells.</param>
/// <param name="reduction">How often the picture was halved for the prediction.</param>
internal sealed class MotionEquations(MotionField grid, int reduction)
{
    // Variances are in grey levels squared, and distances in pixels.
    private const float NoiseVariance = 4;
    private const float OutlierShare = 0.03f;
    private const float FinestPrecision = 0.25f;
    private const float Stiffness = 8;
    private const float EdgeOfMotion = 0.15f;
    private const float Anchor = 0.0002f;
    private const int FineSweeps = 10;
    private const int CoarseSweeps = 30;

    // Wider cells differ more from their neighbours.
    private readonly float _stiffness = Enumerable.Range(0, reduction).Aggregate(Stiffness, (stiffness, _) => stiffness * 0.4f);
    private readonly Cell[] _cells = new Cell[grid.X.Length];

    /// <summary>How well the coefficients fix a cell's motion: about one over its variance.</summary>
    public float PrecisionAt(int cell) => _cells[cell].XX + _cells[cell].YY;

    /// <summary>Adds a subband of the prediction, given with its derivatives across and down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Subband band, float gain, KnownRanges known, ReadOnlySpan<FloatPlane> predictedAndSlopes)
    {
        float slopeGain = gain / (1 << reduction);
        float slack = FinestPrecision * (1 << reduction);
        int spread = 1 << Math.Max(0, band.Level - grid.CellLog2);
        float share = 1f / (spread * spread);

        // A low-pass coefficient is centred on the start of its stretch of pixels, and a high-pass one on the middle.
        int lag = spread > 1 ? 1 << band.Level >> 1 : 0;
        int lagX = ((int)band.Orientation & 1) == 0 ? lag : 0;
        int lagY = ((int)band.Orientation & 2) == 0 ? lag : 0;
        for (int y = 0; y < band.Height; y++)
        {
            ReadOnlySpan<float> middles = known.Middles[0].Row(band.Y + y).Slice(band.X, band.Width);
            ReadOnlySpan<float> reaches = known.Reaches[0].Row(band.Y + y)[band.X..];
            ReadOnlySpan<float> predicted = predictedAndSlopes[0].Row(band.Y + y)[band.X..];
            ReadOnlySpan<float> slopesX = predictedAndSlopes[1].Row(band.Y + y)[band.X..];
            ReadOnlySpan<float> slopesY = predictedAndSlopes[2].Row(band.Y + y)[band.X..];
            int top = ((y << band.Level) - lagY) >> grid.CellLog2;
            for (int x = 0; x < middles.Length; x++)
            {
                if (middles[x] == 0 && Math.Abs(predicted[x]) <= reaches[x])
                {
                    continue;
                }

                float likely = middles[x] != 0 ? middles[x] : MathF.CopySign(0.6f * reaches[x], predicted[x]);
                float miss = gain * (likely - predicted[x]);
                float reach = gain * (middles[x] != 0 ? reaches[x] : reaches[x] / 2);
                float slopeX = slopeGain * slopesX[x];
                float slopeY = slopeGain * slopesY[x];
                float misfit = slack * slack * ((slopeX * slopeX) + (slopeY * slopeY));
                float weight = share / (NoiseVariance + (reach * reach / 3) + (OutlierShare * miss * miss) + misfit);
                int left = ((x << band.Level) - lagX) >> grid.CellLog2;
                for (int row = Math.Max(0, top); row < Math.Min(top + spread, grid.Rows); row++)
                {
                    for (int column = Math.Max(0, left); column < Math.Min(left + spread, grid.Columns); column++)
                    {
                        _cells[(row * grid.Columns) + column].Add(weight, slopeX, slopeY, miss);
                    }
                }
            }
        }
    }

    /// <summary>Moves a field, by Gauss-Seidel sweeps, to the best balance of the equations and its own smoothness.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(MotionField field)
    {
        float[] xs = field.X;
        float[] ys = field.Y;
        int columns = grid.Columns;
        for (int i = 0; i < _cells.Length; i++)
        {
            ref Cell cell = ref _cells[i];
            cell.X += (cell.XX * xs[i]) + (cell.XY * ys[i]);
            cell.Y += (cell.XY * xs[i]) + (cell.YY * ys[i]);
            cell.Right = (i + 1) % columns != 0 ? Bond(field, i, i + 1) : 0;
            cell.Below = i + columns < xs.Length ? Bond(field, i, i + columns) : 0;
        }

        for (int sweep = 0; sweep < (reduction > 1 ? CoarseSweeps : FineSweeps); sweep++)
        {
            for (int done = 0; done < xs.Length; done++)
            {
                Relax(xs, ys, sweep % 2 == 0 ? done : xs.Length - 1 - done, columns);
            }
        }
    }

    // Neighbours that already differ are tied more loosely, so that an object can move against its background.
    private float Bond(MotionField field, int one, int other)
    {
        float x = field.X[one] - field.X[other];
        float y = field.Y[one] - field.Y[other];
        float edge = EdgeOfMotion * (1 << reduction);
        return _stiffness / MathF.Sqrt(1 + (((x * x) + (y * y)) / (edge * edge)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Relax(float[] xs, float[] ys, int i, int columns)
    {
        ref Cell cell = ref _cells[i];
        int left = Math.Max(i - 1, 0);
        int above = Math.Max(i - columns, 0);
        int right = Math.Min(i + 1, xs.Length - 1);
        int below = Math.Min(i + columns, xs.Length - 1);
        float toLeft = i > 0 ? _cells[left].Right : 0;
        float toAbove = i >= columns ? _cells[above].Below : 0;
        float bonds = Anchor + toLeft + toAbove + cell.Right + cell.Below;
        float x = cell.X + (toAbove * xs[above]) + (cell.Below * xs[below]) + (toLeft * xs[left]) + (cell.Right * xs[right]);
        float y = cell.Y + (toAbove * ys[above]) + (cell.Below * ys[below]) + (toLeft * ys[left]) + (cell.Right * ys[right]);

        // Rounding must not take the determinant to 0 where all slopes lie one way.
        float inverse = 1 / (Math.Max(0, (cell.XX * cell.YY) - (cell.XY * cell.XY)) + (bonds * (cell.XX + cell.YY + bonds)));
        xs[i] = (((cell.YY + bonds) * x) - (cell.XY * y)) * inverse;
        ys[i] = (((cell.XX + bonds) * y) - (cell.XY * x)) * inverse;
    }

    private struct Cell
    {
        public float XX;
        public float XY;
        public float YY;
        public float X;
        public float Y;
        public float Right;
        public float Below;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float weight, float slopeX, float slopeY, float miss)
        {
            XX += weight * slopeX * slopeX;
            XY += weight * slopeX * slopeY;
            YY += weight * slopeY * slopeY;
            X += weight * slopeX * miss;
            Y += weight * slopeY * miss;
        }
    }
}
