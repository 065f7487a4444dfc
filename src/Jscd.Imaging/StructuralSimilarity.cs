using System.Numerics;
using System.Numerics.Tensors;

namespace Jscd.Imaging;

/// <summary>The SSIM index, averaged over every place where the window fits. In a thinner picture the window shrinks.</summary>
internal sealed class StructuralSimilarity
{
    private const int WindowSize = 11;
    private const double WindowSigma = 1.5;
    private const float C1 = 0.01f * 0.01f;
    private const float C2 = 0.03f * 0.03f;

    // The local means of x, y, xx + yy and xy.
    private const int Moments = 4;

    private readonly PictureFormat _format;
    private readonly float[] _across;
    private readonly float[] _down;
    private readonly int _stride;
    private readonly float[] _products;
    private readonly float[] _recentRows;
    private readonly float[] _scores;

    public StructuralSimilarity(PictureFormat format)
    {
        _format = format;
        _across = Gaussian(Math.Min(WindowSize, format.Width));
        _down = Gaussian(Math.Min(WindowSize, format.Height));

        // Rows are padded so that whole vectors can run past their end.
        _stride = format.Width + Vector<float>.Count;
        _products = new float[Moments * _stride];
        _recentRows = new float[_down.Length * Moments * _stride];
        _scores = new float[_stride];
    }

    private int Columns => _format.Width - _across.Length + 1;

    public double Mean(ReadOnlySpan<ushort> left, ReadOnlySpan<ushort> right)
    {
        int width = _format.Width;
        double sum = 0;
        for (int row = 0; row < _format.Height; row++)
        {
            FilterAcross(left.Slice(row * width, width), right.Slice(row * width, width), row);
            if (row >= _down.Length - 1)
            {
                sum += ScoreRow(row - _down.Length + 1);
            }
        }

        return sum / Columns / (_format.Height - _down.Length + 1);
    }

    private static float[] Gaussian(int size)
    {
        double[] weights = [.. Enumerable.Range(0, size).Select(i => Math.Exp(-Math.Pow((i - ((size - 1) / 2.0)) / WindowSigma, 2) / 2))];
        double total = weights.Sum();
        return [.. weights.Select(weight => (float)(weight / total))];
    }

    private Span<float> Filtered(int row, int moment) => _recentRows.AsSpan(((row % _down.Length * Moments) + moment) * _stride, _stride);

    private void FilterAcross(ReadOnlySpan<ushort> left, ReadOnlySpan<ushort> right, int row)
    {
        Span<float> x = _products.AsSpan(0, left.Length),
            y = _products.AsSpan(_stride, left.Length);
        Span<float> squares = _products.AsSpan(2 * _stride, left.Length),
            cross = _products.AsSpan(3 * _stride, left.Length);
        Centre(left, x);
        Centre(right, y);
        TensorPrimitives.Multiply(x, x, squares);
        TensorPrimitives.MultiplyAdd(y, y, squares, squares);
        TensorPrimitives.Multiply(x, y, cross);
        for (int moment = 0; moment < Moments; moment++)
        {
            Span<float> filtered = Filtered(row, moment);
            for (int column = 0; column < Columns; column += Vector<float>.Count)
            {
                Vector<float> sum = Vector<float>.Zero;
                for (int tap = 0; tap < _across.Length; tap++)
                {
                    sum += new Vector<float>(_products, (moment * _stride) + column + tap) * _across[tap];
                }

                sum.CopyTo(filtered[column..]);
            }
        }
    }

    // Samples run from -0.5 to 0.5, which keeps the variances accurate in single precision.
    private void Centre(ReadOnlySpan<ushort> samples, Span<float> centred)
    {
        TensorPrimitives.ConvertTruncating(samples, centred);
        TensorPrimitives.Divide(centred, _format.MaxValue, centred);
        TensorPrimitives.Subtract(centred, 0.5f, centred);
    }

    private double ScoreRow(int topRow)
    {
        Vector<float> half = new(0.5f),
            c1 = new(C1),
            c2 = new(C2);
        int rowLength = Moments * _stride;
        for (int column = 0; column < Columns; column += Vector<float>.Count)
        {
            Vector<float> x = default,
                y = default,
                squares = default,
                cross = default;
            int at = (topRow % _down.Length * rowLength) + column;
            foreach (float weight in _down)
            {
                x += new Vector<float>(_recentRows, at) * weight;
                y += new Vector<float>(_recentRows, at + _stride) * weight;
                squares += new Vector<float>(_recentRows, at + (2 * _stride)) * weight;
                cross += new Vector<float>(_recentRows, at + (3 * _stride)) * weight;
                at += at + rowLength < _recentRows.Length ? rowLength : rowLength - _recentRows.Length;
            }

            Vector<float> structure = ((2 * (cross - (x * y))) + c2) / (squares - ((x * x) + (y * y)) + c2);
            (x, y) = (x + half, y + half);
            (structure * ((2 * x * y) + c1) / ((x * x) + (y * y) + c1)).CopyTo(_scores, column);
        }

        // Summed in order, so that the result does not depend on the vector width.
        double sum = 0;
        foreach (float score in _scores.AsSpan(0, Columns))
        {
            sum += score;
        }

        return sum;
    }
}
