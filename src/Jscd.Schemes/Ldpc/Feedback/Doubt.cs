using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Jscd.Core;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>
/// The arithmetic of doubting the bits of a rejected pass, a vector at a time. A factor multiplies a bit's P(0)/P(1), and
/// a factor of 0 stands for none. A sign is +1 for a bit that is now 0, and -1 for a 1.
/// </summary>
internal static class Doubt
{
    /// <summary>A pass also fails when the one before it was accepted by mistake, so its evidence is never taken as proof.</summary>
    public const double Most = 20;

    // Less would not repay the work of setting a prior.
    private const double Least = 1.02;

    /// <summary>If this bit is right, another must be wrong. If it is wrong, the others may be anything.</summary>
    /// <remarks>The reference for <see cref="Factors"/>. The product is that of (1 + odds) over the whole pass.</remarks>
    public static float Factor(float odds, float sign, double product)
    {
        double doubt = 1 / Math.Max(1 / Most, 1 - ((1 + odds) / product));
        return doubt < Least ? 0 : (float)(sign > 0 ? 1 / doubt : doubt);
    }

    /// <summary>Multiplies by (1 + odds) for each bit of some whole bytes. It goes in order, since the rounding is part of the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static double Product(double product, ReadOnlySpan<float> odds)
    {
        foreach (Vector128<float> four in MemoryMarshal.Cast<float, Vector128<float>>(odds))
        {
            Vector128<double> low = Vector128<double>.One + Vector128.WidenLower(four);
            Vector128<double> high = Vector128<double>.One + Vector128.WidenUpper(four);
            product = product * low[0] * low[1] * high[0] * high[1];
        }

        return product;
    }

    /// <summary>The odds must fill whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factors(ReadOnlySpan<float> odds, ReadOnlySpan<float> signs, double product, Span<float> factors)
    {
        ReadOnlySpan<Vector<float>> against = MemoryMarshal.Cast<float, Vector<float>>(odds),
            sides = MemoryMarshal.Cast<float, Vector<float>>(signs);
        Span<Vector<float>> results = MemoryMarshal.Cast<float, Vector<float>>(factors);
        for (int i = 0; i < against.Length; i++)
        {
            Vector<float> either = Vector<float>.One + against[i];
            results[i] = Vector.Narrow(
                Factor(Vector.WidenLower(either), Vector.WidenLower(sides[i]), product),
                Factor(Vector.WidenUpper(either), Vector.WidenUpper(sides[i]), product)
            );
        }
    }

    /// <summary>Turns factors into LLRs, in place. They must fill whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToBiases(Span<float> factors)
    {
        foreach (ref Vector<float> some in MemoryMarshal.Cast<float, Vector<float>>(factors))
        {
            some = Vector.AndNot(PortableMath.Log(some), Vector.IsZero(some));
        }
    }

    /// <summary>Takes the factors back out of the odds against the bits of some whole bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Remove(Span<float> odds, ReadOnlySpan<float> factors, ReadOnlySpan<float> signs)
    {
        Span<Vector128<float>> against = MemoryMarshal.Cast<float, Vector128<float>>(odds);
        ReadOnlySpan<Vector128<float>> applied = MemoryMarshal.Cast<float, Vector128<float>>(factors),
            sides = MemoryMarshal.Cast<float, Vector128<float>>(signs);
        for (int i = 0; i < against.Length; i++)
        {
            Vector128<float> factor = Vector128.ConditionalSelect(Vector128.IsZero(applied[i]), Vector128<float>.One, applied[i]);
            against[i] *= Vector128.ConditionalSelect(Vector128.IsNegative(sides[i]), Vector128<float>.One / factor, factor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Factor(Vector<double> either, Vector<double> signs, double product)
    {
        Vector<double> one = Vector<double>.One;
        Vector<double> doubt = one / Vector.MaxNative(new Vector<double>(1 / Most), one - (either / new Vector<double>(product)));
        Vector<double> factor = Vector.ConditionalSelect(Vector.IsNegative(signs), doubt, one / doubt);
        return Vector.ConditionalSelect(Vector.LessThan(doubt, new Vector<double>(Least)), Vector<double>.Zero, factor);
    }
}
