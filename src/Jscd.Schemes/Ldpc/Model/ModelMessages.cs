using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes.Ldpc.Model;

/// <summary>An estimate from a decoder that has stalled, which asks for the model's opinion.</summary>
/// <param name="Hard">As in any other.</param>
/// <param name="Soft">What the channel and the code say of each bit, without what the source decoder has said of it.</param>
[BodyTag(16)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record StalledEstimate([property: Key(0)] LdpcEstimate Hard, [property: Key(1)] SoftChanges Soft) : EstimateBody
{
    /// <summary>The decisions in either kind of estimate.</summary>
    public static LdpcEstimate HardPartOf(EstimateBody estimate) =>
        estimate is StalledEstimate stalled ? stalled.Hard : (LdpcEstimate)estimate;
}

/// <summary>What the model says of each bit. From the first of these on, that stands in place of all that was vouched for.</summary>
[BodyTag(16)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record ModelVerdict([property: Key(0)] SoftChanges Opinions) : VerdictBody;

/// <summary>The soft values that differ from those in the last such message. Before the first, all are 0.</summary>
/// <param name="Mask">A bit for each, lowest first. It is empty if none differs.</param>
/// <param name="Values">Those that do.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record SoftChanges([property: Key(0)] byte[] Mask, [property: Key(1)] byte[] Values)
{
    public static SoftChanges None { get; } = new([], []);

    /// <summary>Also brings the values that were sent up to date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SoftChanges Between(Span<sbyte> sent, ReadOnlySpan<sbyte> now)
    {
        if (now.SequenceEqual(sent))
        {
            return None;
        }

        byte[] mask = new byte[(now.Length + 7) / 8];
        int count = 0;
        for (int i = 0; i < now.Length; i++)
        {
            int differs = now[i] != sent[i] ? 1 : 0;
            mask[i >> 3] |= (byte)(differs << (i & 7));
            sent[count] = now[i];
            count += differs;
        }

        byte[] values = MemoryMarshal.AsBytes(sent[..count]).ToArray();
        now.CopyTo(sent);
        return new SoftChanges(mask, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ApplyTo(Span<sbyte> values)
    {
        for (int group = 0, next = 0; group < Mask.Length; group++)
        {
            for (uint bits = Mask[group]; bits != 0; bits &= bits - 1)
            {
                values[(8 * group) + BitOperations.TrailingZeroCount(bits)] = (sbyte)Values[next++];
            }
        }
    }
}
