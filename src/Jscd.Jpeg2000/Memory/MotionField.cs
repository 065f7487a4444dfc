using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Memory;

/// <summary>Where each part of a frame was in the one before, in pixels. There is a vector at the centre of each square cell.</summary>
internal sealed class MotionField
{
    /// <summary>The cells of a finished field are 8 pixels wide.</summary>
    public const int FinestCellLog2 = 3;

    private readonly int _width;
    private readonly int _height;

    /// <summary>No motion, in a picture of some size.</summary>
    public MotionField(int width, int height, int cellLog2 = FinestCellLog2)
    {
        _width = width;
        _height = height;
        CellLog2 = cellLog2;
        Columns = ((width - 1) >> cellLog2) + 1;
        Rows = ((height - 1) >> cellLog2) + 1;
        X = new float[Columns * Rows];
        Y = new float[Columns * Rows];
    }

    public int CellLog2 { get; }

    public int Columns { get; }

    public int Rows { get; }

    public float[] X { get; }

    public float[] Y { get; }

    /// <summary>A copy with cells of another size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MotionField Resampled(int cellLog2)
    {
        var other = new MotionField(_width, _height, cellLog2);
        float cell = 1 << cellLog2;
        for (int row = 0, i = 0; row < other.Rows; row++)
        {
            (int top, int bottom, float down) = Between(((row + 0.5f) * cell) - 0.5f, Rows);
            for (int column = 0; column < other.Columns; column++, i++)
            {
                (int left, int right, float across) = Between(((column + 0.5f) * cell) - 0.5f, Columns);
                other.X[i] = Mix(Mix(X, top, left, right, across), Mix(X, bottom, left, right, across), down);
                other.Y[i] = Mix(Mix(Y, top, left, right, across), Mix(Y, bottom, left, right, across), down);
            }
        }

        return other;
    }

    /// <summary>Adds a share of a field that has the same cells.</summary>
    public MotionField Add(MotionField other, float share = 1)
    {
        for (int i = 0; i < X.Length; i++)
        {
            X[i] += share * other.X[i];
            Y[i] += share * other.Y[i];
        }

        return this;
    }

    /// <summary>The two cells whose centres lie either side of a pixel, along one axis, and the second's share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int Second, float Share) Between(float pixel, int cells)
    {
        float place = Math.Clamp(((pixel + 0.5f) / (1 << CellLog2)) - 0.5f, 0, cells - 1);
        return ((int)place, Math.Min((int)place + 1, cells - 1), place - (int)place);
    }

    /// <summary>How far a cell's vector is from the next ones across and down.</summary>
    public float StrainAt(int column, int row)
    {
        int here = (row * Columns) + column;
        int right = column + 1 < Columns ? here + 1 : here;
        int below = row + 1 < Rows ? here + Columns : here;
        return Math.Abs(X[right] - X[here]) + Math.Abs(Y[right] - Y[here]) + Math.Abs(X[below] - X[here]) + Math.Abs(Y[below] - Y[here]);
    }

    public static float Mix(float first, float second, float share) => first + ((second - first) * share);

    private float Mix(float[] values, int row, int left, int right, float share) =>
        Mix(values[(row * Columns) + left], values[(row * Columns) + right], share);
}
