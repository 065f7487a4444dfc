using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>
/// The exact sum-product rule (Pu et al., equations 9 to 11) on likelihood ratios P(0)/P(1) in place of their logs.
/// Sums become products and tanh(L/2) becomes (e^L - 1)/(e^L + 1), so an edge costs two divisions and no exp or log.
/// </summary>
internal readonly struct SumProductRule<TLanes> : ICheckRule<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // An LLR of 69, far past where tanh rounds to 1. One more message cannot take it out of the range of a float.
    private const float MaxRatio = 1e30f;

    public float Neutral => 1;

    public float SurelyZero => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> FromLlr(Vector<float> llrs) => PortableMath.Exp(llrs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float OddsAgainst(float prior, float extrinsic) => float.MinNative(prior * extrinsic, 1 / (prior * extrinsic));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Combine(TLanes left, TLanes right) => Clamp(left * right, 1 / MaxRatio, MaxRatio);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Without(TLanes belief, TLanes part) => belief / part;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes ToCheck(TLanes posterior, TLanes message) => (posterior - message) / (posterior + message);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Strength(TLanes input) => input;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes ToggleSign(TLanes signs, TLanes input) => signs;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Join(TLanes left, TLanes right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes FromCheck(TLanes others, TLanes signs)
    {
        TLanes tanh = Clamp(others, -Llr.MaxTanh, Llr.MaxTanh);
        return (TLanes.All(1) + tanh) / (TLanes.All(1) - tanh);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Clamp(TLanes value, float min, float max) => TLanes.Min(TLanes.Max(value, TLanes.All(min)), TLanes.All(max));
}
