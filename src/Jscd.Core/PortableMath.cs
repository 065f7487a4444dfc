using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Core;

/// <summary>
/// Elementary functions built only from operations that IEEE 754 rounds exactly, with no fused multiply-add.
/// The framework's own give different last bits on different processors, and a seed must give the same run on all.
/// </summary>
internal static class PortableMath
{
    private const float Ln2 = 0.693147180559945f;
    private const int MantissaBits = 23;
    private const int SqrtHalfBits = 0x3F3504F3;

    /// <summary>e^x, for x from -80 to 80.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x)
    {
        // ln 2 is split in two, so that the first product is exact.
        Vector<float> power = Vector.Round(x * (1 / Ln2));
        Vector<float> rest = x - (power * 0.693359375f) + (power * 2.12194440e-4f);
        Vector<float> series = Horner(Horner(rest * (1f / 720), rest, 1f / 120, 1f / 24, 1f / 6), rest, 0.5f, 1) + Vector<float>.One;
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.ConvertToInt32Native(power) << MantissaBits));
    }

    /// <summary>ln x, for positive normal x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> x)
    {
        // With the mantissa m between the square roots of 1/2 and 2, ln m = 2 atanh((m - 1) / (m + 1)) converges fast.
        Vector<int> power = (Vector.AsVectorInt32(x) - new Vector<int>(SqrtHalfBits)) >> MantissaBits;
        Vector<float> mantissa = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (power << MantissaBits));
        Vector<float> ratio = (mantissa - Vector<float>.One) / (mantissa + Vector<float>.One),
            square = ratio * ratio;
        Vector<float> series = Horner(square * (2f / 9), square, 2f / 7, 2f / 5, 2f / 3) + new Vector<float>(2);
        return (Vector.ConvertToSingle(power) * Ln2) + (ratio * series);
    }

    /// <summary>For angles from -pi/2 to pi/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<float> Sin, Vector<float> Cos) SinCos(Vector<float> angle)
    {
        Vector<float> square = angle * angle;
        Vector<float> sin = Horner(Horner(square * (-1f / 39916800), square, 1f / 362880, -1f / 5040), square, 1f / 120, -1f / 6);
        Vector<float> cos = Horner(Horner(square * (1f / 479001600), square, -1f / 3628800, 1f / 40320), square, -1f / 720, 1f / 24, -0.5f);
        return (angle + (angle * sin), Vector<float>.One + cos);
    }

    // Continues Horner's rule: adds each coefficient, then multiplies by x.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Horner(Vector<float> sum, Vector<float> x, float first, float second) =>
        (((sum + new Vector<float>(first)) * x) + new Vector<float>(second)) * x;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Horner(Vector<float> sum, Vector<float> x, float first, float second, float third) =>
        (Horner(sum, x, first, second) + new Vector<float>(third)) * x;
}
