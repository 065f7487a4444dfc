using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Core;

namespace Jscd.Imaging;

/// <summary>The SSIM index, averaged over every place where the window fits. In a thinner picture the window shrinks.</summary>
internal sealed unsafe class StructuralSimilarity
{
    private const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
    private const int WindowSize = 11;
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
                    FilterAcross(products, filtered + (row % WindowSize * FilteredLength), columns);
                    if (row - _windowHeight + 1 is >= 0 and int topRow)
                    {
                        FilterDown(filtered, topRow, means, columns);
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
            float* moments = means + (Moments * at);
            Vector<float> x = Vector.Load(moments);
            Vector<float> y = Vector.Load(moments + Lanes);
            Vector<float> squares = Vector.Load(moments + (2 * Lanes));
            Vector<float> structure = ((2 * (Vector.Load(moments + (3 * Lanes)) - (x * y))) + c2) / (squares - ((x * x) + (y * y)) + c2);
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

    // The moments of one vector of columns go side by side.
    [MethodImpl(Kernel)]
    private void FilterAcross(float* products, float* filtered, int columns)
    {
        var weights = new Weights(_across);
        for (float* end = products + columns; products < end; products += Lanes)
        {
            for (float* taps = products; taps < products + (Moments * Stride); taps += Stride, filtered += Lanes)
            {
                weights
                    .Sum(taps, taps + 1, taps + 2, taps + 3, taps + 4, taps + 5, taps + 6, taps + 7, taps + 8, taps + 9, taps + 10)
                    .Store(filtered);
            }
        }
    }

    // The rows lie in a ring.
    [MethodImpl(Kernel)]
    private void FilterDown(float* ring, int topRow, float* means, int columns)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static float* Row(float* ring, int row) => ring + ((uint)row % WindowSize * FilteredLength);
        var weights = new Weights(_down);
        float* r0 = Row(ring, topRow),
            r1 = Row(ring, topRow + 1),
            r2 = Row(ring, topRow + 2),
            r3 = Row(ring, topRow + 3);
        float* r4 = Row(ring, topRow + 4),
            r5 = Row(ring, topRow + 5),
            r6 = Row(ring, topRow + 6),
            r7 = Row(ring, topRow + 7);
        float* r8 = Row(ring, topRow + 8),
            r9 = Row(ring, topRow + 9),
            r10 = Row(ring, topRow + 10);
        for (nint at = (Moments * ((columns + Lanes - 1) & -Lanes)) - Lanes; at >= 0; at -= Lanes)
        {
            weights
                .Sum(r0 + at, r1 + at, r2 + at, r3 + at, r4 + at, r5 + at, r6 + at, r7 + at, r8 + at, r9 + at, r10 + at)
                .Store(means + at);
        }
    }

    // As separate fields, which the compiler keeps in registers.
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Weights(float[] taps)
    {
        private readonly Vector<float> _w0 = new(taps[0]);
        private readonly Vector<float> _w1 = new(taps[1]);
        private readonly Vector<float> _w2 = new(taps[2]);
        private readonly Vector<float> _w3 = new(taps[3]);
        private readonly Vector<float> _w4 = new(taps[4]);
        private readonly Vector<float> _w5 = new(taps[5]);
        private readonly Vector<float> _w6 = new(taps[6]);
        private readonly Vector<float> _w7 = new(taps[7]);
        private readonly Vector<float> _w8 = new(taps[8]);
        private readonly Vector<float> _w9 = new(taps[9]);
        private readonly Vector<float> _w10 = new(taps[10]);

        // In two halves, so that neither waits long for its own last step.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Sum(
            float* a,
            float* b,
            float* c,
            float* d,
            float* e,
            float* f,
            float* g,
            float* h,
            float* i,
            float* j,
            float* k
        ) =>
            Add(_w5, f, Add(_w4, e, Add(_w3, d, Add(_w2, c, Add(_w1, b, _w0 * Vector.Load(a))))))
            + Add(_w6, g, Add(_w7, h, Add(_w8, i, Add(_w9, j, _w10 * Vector.Load(k)))));

        // A processor that cannot fuse the two rounds twice, which moves the index by less than 1e-6.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector<float> Add(Vector<float> weight, float* tap, Vector<float> sum) =>
            Vector.MultiplyAddEstimate(weight, Vector.Load(tap), sum);
    }
}
