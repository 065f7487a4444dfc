using System.Numerics;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>
/// The arithmetic of message passing, apart from its schedule. A rule chooses the form of a belief about a bit, and
/// the form that a check combines.
/// </summary>
internal interface ICheckRule<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>The belief that favours neither value. Beliefs below it favour 1.</summary>
    float Neutral { get; }

    /// <summary>In a check's form, what a bit that is surely 0 gives. It leaves <see cref="Join"/> unchanged.</summary>
    float SurelyZero { get; }

    Vector<float> FromLlr(Vector<float> llrs);

    /// <summary>A bit's prior and its checks' messages as one belief, with no limit. An infinite part makes it infinite.</summary>
    float Posterior(float prior, float extrinsic);

    /// <summary>The odds against the likelier value of each bit. They are 0 for an infinite posterior.</summary>
    Vector<float> OddsAgainst(Vector<float> posteriors);

    /// <summary>Two independent beliefs about one bit, as one.</summary>
    TLanes Combine(TLanes left, TLanes right);

    /// <summary>Undoes <see cref="Combine"/>.</summary>
    TLanes Without(TLanes belief, TLanes part);

    /// <summary>What a bit tells a check: its posterior without that check's own message.</summary>
    TLanes ToCheck(TLanes posterior, TLanes message);

    /// <summary>The part of a bit's message that <see cref="Join"/> takes. A rule may leave out the sign.</summary>
    TLanes Strength(TLanes input);

    /// <summary>From what is known of two bits, what is known of their sum modulo 2.</summary>
    TLanes Join(TLanes left, TLanes right);

    /// <summary>Adds a bit's message to the signs that <see cref="Strength"/> left out. A second time takes it away again.</summary>
    TLanes ToggleSign(TLanes signs, TLanes input);

    /// <summary>A check's message to a bit, from the join and the signs of all its other bits.</summary>
    TLanes FromCheck(TLanes others, TLanes signs);
}
