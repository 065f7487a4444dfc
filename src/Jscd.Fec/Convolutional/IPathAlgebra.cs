using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Core;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Jscd.Fec.Convolutional;

/// <summary>How the weights of trellis paths combine. A bit of 0 weighs <see cref="One"/>, and a 1 is weighed against it.</summary>
internal interface IPathAlgebra
{
    /// <summary>Larger LLRs are clipped to this.</summary>
    static abstract float MaxLlr { get; }

    /// <summary>The weight of a path that cannot be.</summary>
    static abstract double Zero { get; }

    static abstract double One { get; }

    static abstract Vector<float> WeightOfOne(Vector<float> llrs);

    /// <summary>One path and then another.</summary>
    static abstract Vector256<double> Times(Vector256<double> left, Vector256<double> right);

    /// <summary>One path or another.</summary>
    static abstract Vector256<double> Plus(Vector256<double> left, Vector256<double> right);

    /// <summary>A weight that brings this one near <see cref="One"/>.</summary>
    static abstract Vector256<double> Normaliser(Vector256<double> weight);

    static abstract float Odds(double ofZero, double ofOne);

    static abstract Vector<float> LlrOf(Vector<float> odds);
}

/// <summary>Weights are probabilities, so the exact algorithm needs no logarithm inside the trellis.</summary>
internal readonly struct SumProduct : IPathAlgebra
{
    private const double MaxOdds = 1e34;

    // A step spans at most e^80, and any state is 6 steps from the best, so the best path always fits a double's e^-708.
    public static float MaxLlr => 40;

    public static double Zero => 0;

    public static double One => 1;

    [MethodImpl(AggressiveInlining)]
    public static Vector<float> WeightOfOne(Vector<float> llrs) => PortableMath.Exp(-llrs);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Times(Vector256<double> left, Vector256<double> right) => left * right;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Plus(Vector256<double> left, Vector256<double> right) => left + right;

    // Negating the exponent gives a power of two, which is quicker than a division and rounds nothing.
    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Normaliser(Vector256<double> weight) =>
        (Vector256.Create(0x7FEL << 52) - (weight.AsInt64() & Vector256.Create(0x7FFL << 52))).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static float Odds(double ofZero, double ofOne) => (float)double.ClampNative(ofZero / ofOne, 1 / MaxOdds, MaxOdds);

    [MethodImpl(AggressiveInlining)]
    public static Vector<float> LlrOf(Vector<float> odds) => PortableMath.Log(odds);
}

/// <summary>Weights are log probabilities, and only the best path counts.</summary>
internal readonly struct MaxSum : IPathAlgebra
{
    public static float MaxLlr => 1e6f;

    public static double Zero => -1e30;

    public static double One => 0;

    [MethodImpl(AggressiveInlining)]
    public static Vector<float> WeightOfOne(Vector<float> llrs) => -llrs;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Times(Vector256<double> left, Vector256<double> right) => left + right;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Plus(Vector256<double> left, Vector256<double> right) => Vector256.MaxNative(left, right);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Normaliser(Vector256<double> weight) => -weight;

    [MethodImpl(AggressiveInlining)]
    public static float Odds(double ofZero, double ofOne) => (float)(ofZero - ofOne);

    [MethodImpl(AggressiveInlining)]
    public static Vector<float> LlrOf(Vector<float> odds) => odds;
}
