using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Core;

namespace Jscd.Imaging;

/// <summary>The SSIM index, averaged over every place where the window fits. In a thinner picture the window shrinks.</summary>
internal sealed unsafe class StructuralSimilarity
{
    private const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
    private const int WindowSize = WindowFilter.Taps;
    private const double WindowSigma = 1.5;
    private const float C1 = 0.01f * 0.01f;
    private const float C2 = 0.03f * 0.03f;

    // The local means of x, y, xx + yy and xy.
    private const int Moments = 4;

    // The picture is scored in strips this wide, so that the window's rows stay in the nearest cache.
    private const int StripColumns = 128;

    // Rows are padded so that whole vectors can run past their end.
    private const int Stride = StripColumns + 64;
    private const int FilteredLength = Moments * StripColumns;
    private const int CacheLineFloats = Cache.LineBytes / sizeof(float);

    // A strip's rows are too far apart for the processor to fetch the next by itself.
    private const int RowsAhead = 3;

    private readonly PictureFormat _format;
    private readonly int _windowWidth;
    private readonly int _windowHeight;
    private readonly float[] _across;
    private readonly float[] _down;
    private readonly ushort[] _samples = new ushort[2 * Stride];

    // A row's products, the latest rows once filtered across, and then their mean.
    private readonly float[] _memory = new float[(Moments * Stride) + ((WindowSize + 1) * FilteredLength) + CacheLineFloats];

    public StructuralSimilarity(PictureFormat format)
    {
        _format = format;
        (_windowWidth, _windowHeight) = (Math.Min(WindowSize, format.Width), Math.Min(WindowSize, format.Height));
        (_across, _down) = (Gaussian(_windowWidth), Gaussian(_windowHeight));
    }

    private static int Lanes => Vector<float>.Count;

    private int Columns => _format.Width - _windowWidth + 1;

    [MethodImpl(Kernel)]
    public double Mean(ReadOnlySpan<ushort> left, ReadOnlySpan<ushort> right)
    {
        double[] rowSums = new double[_format.Height - _windowHeight + 1];
        fixed (float* memory = _memory)
        fixed (
            ushort* lefts = left,
                rights = right
        )
        {
            float* products = (float*)(((nint)(memory + CacheLineFloats) - 1) & -(CacheLineFloats * sizeof(float)));
            float* filtered = products + (Moments * Stride);
            float* means = filtered + (WindowSize * FilteredLength);
            for (int first = 0; first < Columns; first += StripColumns)
            {
                int columns = Math.Min(StripColumns, Columns - first);
                for (int row = 0; row < _format.Height; row++)
                {
                    (int start, int length) = ((row * _format.Width) + first, columns + _windowWidth - 1);
                    Cache.Prefetch(lefts + start + (RowsAhead * _format.Width), length * sizeof(ushort));
                    Cache.Prefetch(rights + start + (RowsAhead * _format.Width), length * sizeof(ushort));
                    Multiply(left.Slice(start, length), right.Slice(start, length), products);
                    for (int moment = 0; moment < Moments; moment++)
                    {
                        float* target = filtered + (row % WindowSize * FilteredLength) + (moment * StripColumns);
                        WindowFilter.Across(_across, products + (moment * Stride), target, columns);
                    }

                    if (row - _windowHeight + 1 is >= 0 and int topRow)
                    {
                        WindowFilter.Down(_down, filtered, topRow, means, FilteredLength);
                        rowSums[topRow] += Score(means, columns);
                    }
                }
            }
        }

        return rowSums.Sum() / Columns / rowSums.Length;
    }

    // A smaller window has zeros for the weights that it lacks.
    private static float[] Gaussian(int size)
    {
        double[] weights = [.. Enumerable.Range(0, size).Select(i => Math.Exp(-Math.Pow((i - ((size - 1) / 2.0)) / WindowSigma, 2) / 2))];
        double total = weights.Sum();
        return [.. weights.Select(weight => (float)(weight / total)), .. new float[WindowSize - size]];
    }

    [MethodImpl(Kernel)]
    private static double Score(float* means, int columns)
    {
        Vector<float> half = new(0.5f),
            c1 = new(C1),
            c2 = new(C2);
        for (nint at = 0; at < columns; at += Lanes)
        {
            float* moments = means + at;
            Vector<float> x = Vector.Load(moments);
            Vector<float> y = Vector.Load(moments + StripColumns);
            Vector<float> squares = Vector.Load(moments + (2 * StripColumns));
            Vector<float> structure =
                ((2 * (Vector.Load(moments + (3 * StripColumns)) - (x * y))) + c2) / (squares - ((x * x) + (y * y)) + c2);
            x += half;
            y += half;
            (structure * ((2 * x * y) + c1) / ((x * x) + (y * y) + c1)).Store(means + at);
        }

        // Summed in four fixed lanes, so that the result does not depend on the vector width.
        Vector128<float>.Zero.Store(means + columns);
        Vector128<double> lower = default,
            upper = default;
        for (nint at = 0; at < columns; at += Vector128<float>.Count)
        {
            lower += Vector128.WidenLower(Vector128.Load(means + at));
            upper += Vector128.WidenUpper(Vector128.Load(means + at));
        }

        return Vector128.Sum(lower + upper);
    }

    // Samples run from -0.5 to 0.5, which keeps the variances accurate in single precision.
    [MethodImpl(Kernel)]
    private void Multiply(ReadOnlySpan<ushort> left, ReadOnlySpan<ushort> right, float* products)
    {
        left.CopyTo(_samples);
        right.CopyTo(_samples.AsSpan(Stride));
        Vector<float> peak = new(_format.MaxValue),
            half = new(0.5f);
        fixed (ushort* samples = _samples)
        {
            for (nint at = 0; at < left.Length; at += Lanes)
            {
                Vector<float> x =
                    (Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(Vector.Load(samples + at)))) / peak) - half;
                Vector<float> y =
                    (Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(Vector.Load(samples + Stride + at)))) / peak) - half;
                x.Store(products + at);
                y.Store(products + Stride + at);
                ((y * y) + (x * x)).Store(products + (2 * Stride) + at);
                (x * y).Store(products + (3 * Stride) + at);
            }
        }
    }
}
