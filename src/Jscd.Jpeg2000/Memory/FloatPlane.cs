using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Memory;

/// <summary>Samples or wavelet coefficients, row by row. The array is borrowed, and may be longer than the plane.</summary>
internal readonly record struct FloatPlane(float[] Array, int Width, int Height)
{
    public Span<float> Samples => Array.AsSpan(0, Width * Height);

    public Span<float> Row(int y) => Array.AsSpan(y * Width, Width);

    /// <summary>The same memory as a plane that is no larger.</summary>
    public FloatPlane Resized(int width, int height) => new(Array, width, height);

    /// <summary>Smooths with the kernel 1, 2, 1 both ways. The edges are repeated.</summary>
    public void Blur()
    {
        float[] lines = ArrayPool<float>.Shared.Rent((2 * Width) + 2);
        Span<float> above = lines.AsSpan(0, Width);
        Span<float> padded = lines.AsSpan(Width, Width + 2);
        Span<float> line = padded.Slice(1, Width);
        Row(0).CopyTo(above);
        for (int y = 0; y < Height; y++)
        {
            Span<float> row = Row(y);
            Smooth(above, row, Row(Math.Min(y + 1, Height - 1)), line);
            row.CopyTo(above);
            padded[0] = line[0];
            padded[^1] = line[^1];
            Smooth(padded[..Width], line, padded[2..], row);
        }

        ArrayPool<float>.Shared.Return(lines);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Smooth(ReadOnlySpan<float> before, ReadOnlySpan<float> middle, ReadOnlySpan<float> after, Span<float> result)
    {
        TensorPrimitives.AddMultiply(before, after, 0.5f, result);
        TensorPrimitives.AddMultiply(result, middle, 0.5f, result);
    }
}

/// <summary>Lends planes until it is disposed of, since fresh memory costs more than the work that is done in it.</summary>
internal sealed class PlaneLender : IDisposable
{
    private readonly List<float[]> _lent = [];

    public FloatPlane Zeros(int width, int height)
    {
        _lent.Add(ArrayPool<float>.Shared.Rent(width * height));
        var plane = new FloatPlane(_lent[^1], width, height);
        plane.Samples.Clear();
        return plane;
    }

    public FloatPlane ZerosLike(FloatPlane other) => Zeros(other.Width, other.Height);

    public void Dispose()
    {
        _lent.ForEach(array => ArrayPool<float>.Shared.Return(array));
        _lent.Clear();
    }
}
