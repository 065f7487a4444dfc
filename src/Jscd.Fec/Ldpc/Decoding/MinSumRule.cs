using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Normalised min-sum, on LLRs: a check sends the least magnitude of its other bits, scaled, with the product of their signs.</summary>
internal readonly struct MinSumRule<TLanes>(float scale) : ICheckRule<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public float Neutral => 0;

    // This also limits every message, so none can grow without end.
    public float SurelyZero => Llr.Certain;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> FromLlr(Vector<float> llrs) => llrs;

    public float OddsAgainst(float prior, float extrinsic) =>
        PortableMath.Exp(new Vector<float>(-Math.Min(Math.Abs(prior + extrinsic), Llr.Certain)))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Combine(TLanes left, TLanes right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Without(TLanes belief, TLanes part) => belief - part;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes ToCheck(TLanes posterior, TLanes message) => posterior - message;

    // Of the two, the one nearer to zero, signed by both.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Join(TLanes left, TLanes right) => TLanes.Max(TLanes.Min(left, right), TLanes.All(0) - TLanes.Max(left, right));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes FromCheck(TLanes others) => others * TLanes.All(scale);
}
