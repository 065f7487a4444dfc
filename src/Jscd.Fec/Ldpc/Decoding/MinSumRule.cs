using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>
/// Normalised min-sum, on LLRs: a check sends the least magnitude of its other bits, scaled, with the product of their signs.
/// </summary>
internal readonly struct MinSumRule<TLanes>(float scale) : ICheckRule<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public float Neutral => 0;

    // This also limits every message, so none can grow without end.
    public float SurelyZero => Llr.Certain;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> FromLlr(Vector<float> llrs) => llrs;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Posterior(float prior, float extrinsic) => prior + extrinsic;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> OddsAgainst(Vector<float> posteriors) =>
        Vector.AndNot(PortableMath.Exp(-Llr.Clip(Vector.Abs(posteriors))), Vector.IsPositiveInfinity(posteriors));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Combine(TLanes left, TLanes right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Without(TLanes belief, TLanes part) => belief - part;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes ToCheck(TLanes posterior, TLanes message) => posterior - message;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Strength(TLanes input) => TLanes.Abs(input);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Join(TLanes left, TLanes right) => TLanes.Min(left, right);

    // Only the sign bit of the result is used.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes ToggleSign(TLanes signs, TLanes input) => signs ^ input;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes FromCheck(TLanes others, TLanes signs) => (others * TLanes.All(scale)) ^ (signs & TLanes.All(-0f));
}
