using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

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

    // The picture is scored in strips this wide, so that the window's rows stay in the nearest cache.
    private const int StripColumns = 128;

    private readonly PictureFormat _format;
    private readonly float[] _across;
    private readonly float[] _down;
    private readonly int _stride;
    private readonly int _vectors;
    private readonly ushort[] _samples;
    private readonly float[] _products;
    private readonly Moment[] _recentRows;
    private readonly float[] _scores;

    public StructuralSimilarity(PictureFormat format)
    {
        _format = format;
        _across = Gaussian(Math.Min(WindowSize, format.Width));
        _down = Gaussian(Math.Min(WindowSize, format.Height));

        // Rows are padded so that whole vectors can run past their end.
        _stride = (((StripColumns + WindowSize) / Vector<ushort>.Count) + 1) * Vector<ushort>.Count;
        _vectors = (Math.Min(Columns, StripColumns) + Vector<float>.Count - 1) / Vector<float>.Count;
        _samples = new ushort[2 * _stride];
        _products = new float[Moments * _stride];
        _recentRows = new Moment[_down.Length * _vectors];
        _scores = new float[_stride];
    }

    private int Columns => _format.Width - _across.Length + 1;

    public double Mean(ReadOnlySpan<ushort> left, ReadOnlySpan<ushort> right)
    {
        double[] rowSums = new double[_format.Height - _down.Length + 1];
        for (int first = 0; first < Columns; first += StripColumns)
        {
            int columns = Math.Min(StripColumns, Columns - first);
            for (int row = 0; row < _format.Height; row++)
            {
                (int start, int length) = ((row * _format.Width) + first, columns + _across.Length - 1);
                FilterAcross(left.Slice(start, length), right.Slice(start, length), row);
                if (row - _down.Length + 1 is >= 0 and int topRow)
                {
                    rowSums[topRow] += ScoreRow(topRow, columns);
                }
            }
        }

        return rowSums.Sum() / Columns / rowSums.Length;
    }

    private static float[] Gaussian(int size)
    {
        double[] weights = [.. Enumerable.Range(0, size).Select(i => Math.Exp(-Math.Pow((i - ((size - 1) / 2.0)) / WindowSigma, 2) / 2))];
        double total = weights.Sum();
        return [.. weights.Select(weight => (float)(weight / total))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FilterAcross(ReadOnlySpan<ushort> left, ReadOnlySpan<ushort> right, int row)
    {
        Multiply(left, right);
        ref float products = ref _products[0];
        nuint stride = (nuint)_stride;
        Span<Moment> filtered = _recentRows.AsSpan(row % _down.Length * _vectors, _vectors);
        ReadOnlySpan<float> weights = _across;
        for (int vector = 0; vector < filtered.Length; vector++)
        {
            Vector<float> x = default,
                y = default,
                squares = default,
                cross = default;
            ref float tap = ref Unsafe.Add(ref products, vector * Vector<float>.Count);
            foreach (float weight in weights)
            {
                x += Vector.LoadUnsafe(ref tap) * weight;
                y += Vector.LoadUnsafe(ref tap, stride) * weight;
                squares += Vector.LoadUnsafe(ref tap, 2 * stride) * weight;
                cross += Vector.LoadUnsafe(ref tap, 3 * stride) * weight;
                tap = ref Unsafe.Add(ref tap, 1);
            }

            filtered[vector] = new Moment(x, y, squares, cross);
        }
    }

    // Samples run from -0.5 to 0.5, which keeps the variances accurate in single precision.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Multiply(ReadOnlySpan<ushort> left, ReadOnlySpan<ushort> right)
    {
        left.CopyTo(_samples);
        right.CopyTo(_samples.AsSpan(_stride));
        Span<Vector<float>> products = MemoryMarshal.Cast<float, Vector<float>>(_products.AsSpan());
        ReadOnlySpan<Vector<ushort>> samples = MemoryMarshal.Cast<ushort, Vector<ushort>>(_samples);
        Vector<float> peak = new(_format.MaxValue),
            half = new(0.5f);
        for (int i = 0; i < samples.Length; i++)
        {
            products[2 * i] = (Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(samples[i]))) / peak) - half;
            products[(2 * i) + 1] = (Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(samples[i]))) / peak) - half;
        }

        for (int i = 0, length = _stride / Vector<float>.Count; i < length; i++)
        {
            Vector<float> x = products[i],
                y = products[length + i];
            products[(2 * length) + i] = (y * y) + (x * x);
            products[(3 * length) + i] = x * y;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double ScoreRow(int topRow, int columns)
    {
        Vector<float> half = new(0.5f),
            c1 = new(C1),
            c2 = new(C2);
        ReadOnlySpan<Moment> rows = _recentRows;
        ReadOnlySpan<float> weights = _down;
        int vectors = (columns + Vector<float>.Count - 1) / Vector<float>.Count;
        Span<int> starts = stackalloc int[WindowSize];
        for (int tap = 0, slot = topRow % weights.Length; tap < weights.Length; tap++, slot = slot + 1 < weights.Length ? slot + 1 : 0)
        {
            starts[tap] = slot * _vectors;
        }

        Span<Vector<float>> scores = MemoryMarshal.Cast<float, Vector<float>>(_scores.AsSpan());
        for (int vector = 0; vector < vectors; vector++)
        {
            Vector<float> x = default,
                y = default,
                squares = default,
                cross = default;
            for (int tap = 0; tap < weights.Length; tap++)
            {
                ref readonly Moment row = ref rows[starts[tap] + vector];
                Vector<float> weight = new(weights[tap]);
                x += row.X * weight;
                y += row.Y * weight;
                squares += row.Squares * weight;
                cross += row.Cross * weight;
            }

            Vector<float> structure = ((2 * (cross - (x * y))) + c2) / (squares - ((x * x) + (y * y)) + c2);
            (x, y) = (x + half, y + half);
            scores[vector] = structure * ((2 * x * y) + c1) / ((x * x) + (y * y) + c1);
        }

        // Summed in four fixed lanes, so that the result does not depend on the vector width.
        _scores.AsSpan(columns, 3).Clear();
        Vector128<double> lower = default,
            upper = default;
        foreach (Vector128<float> four in MemoryMarshal.Cast<float, Vector128<float>>(_scores.AsSpan(0, columns + 3)))
        {
            lower += Vector128.WidenLower(four);
            upper += Vector128.WidenUpper(four);
        }

        return Vector128.Sum(lower + upper);
    }

    // The moments of one vector of columns lie side by side, so that the filter down reads each row from one place.
    private readonly record struct Moment(Vector<float> X, Vector<float> Y, Vector<float> Squares, Vector<float> Cross);
}
