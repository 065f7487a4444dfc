using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>
/// The exact sum-product rule (Pu et al., equations 9 to 11) on likelihood ratios P(0)/P(1) in place of their logs.
/// Sums become products and tanh(L/2) becomes (e^L - 1)/(e^L + 1), so an edge costs two divisions and no exp or log.
/// </summary>
internal readonly struct SumProductRule<TLanes>() : ICheckRule<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // An LLR of 69, far past where tanh rounds to 1. One more message cannot take it out of the range of a float.
    private const float MaxRatio = 1e30f;

    // As fields these stay in registers through a loop, where constants would each be loaded again for every edge.
    private readonly TLanes _one = TLanes.All(1);
    private readonly TLanes _leastRatio = TLanes.All(1 / MaxRatio);
    private readonly TLanes _mostRatio = TLanes.All(MaxRatio);
    private readonly TLanes _leastTanh = TLanes.All(-Llr.MaxTanh);
    private readonly TLanes _mostTanh = TLanes.All(Llr.MaxTanh);

    public float Neutral => 1;

    public float SurelyZero => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> FromLlr(Vector<float> llrs) => PortableMath.Exp(llrs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Posterior(float prior, float extrinsic) => prior * extrinsic;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> OddsAgainst(Vector<float> posteriors) => Vector.MinNative(posteriors, Vector<float>.One / posteriors);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Combine(TLanes left, TLanes right) => Clamp(left * right, _leastRatio, _mostRatio);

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
        TLanes tanh = Clamp(others, _leastTanh, _mostTanh);
        return (_one + tanh) / (_one - tanh);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Clamp(TLanes value, TLanes min, TLanes max) => TLanes.Min(TLanes.Max(value, min), max);
}
