using Jscd.Core;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes.Ldpc;

/// <summary>Hard decisions on a frame's pass data. A first estimate with no opening says that the headers were lost.</summary>
/// <param name="Opening">The whole frame, in the first estimate only.</param>
/// <param name="FlipGaps">The bits that changed since the last estimate, each as its distance from the one before.</param>
/// <param name="Suspects">
/// Bits of rejected passes that are worth flipping, with the likeliest of each pass first. Where passes have no terminations,
/// they are instead the bits from which blocks are not to be trusted, in rising order.
/// </param>
/// <param name="Heard">The estimates whose verdicts went into this one.</param>
[BodyTag(0)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record LdpcEstimate(
    [property: Key(0)] LdpcOpening? Opening,
    [property: Key(1)] int[] FlipGaps,
    [property: Key(2)] int[] Suspects,
    [property: Key(3)] int Heard = 0
) : EstimateBody
{
    public static LdpcEstimate Lost { get; } = new(null, [], []);

    public static LdpcEstimate Between(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after)
    {
        int[] gaps = Bits.Differences(before, after);
        for (int i = gaps.Length - 1; i > 0; i--)
        {
            gaps[i] -= gaps[i - 1];
        }

        return new LdpcEstimate(null, gaps, []);
    }

    public IEnumerable<int> FlippedBits()
    {
        int position = 0;
        foreach (int gap in FlipGaps)
        {
            yield return position += gap;
        }
    }
}

[MessagePackObject(AllowPrivate = true)]
internal sealed record LdpcOpening([property: Key(0)] byte[] Headers, [property: Key(1)] byte[] Data, [property: Key(2)] byte[]? Oracle);

/// <summary>What changed in the source decoder's judgement.</summary>
/// <param name="Changes">In rising order. Vouching is for the values in the estimate being answered, once corrected.</param>
/// <param name="Corrected">The suspects whose flip made their pass valid. They stand until the channel decoder has heard of them.</param>
[BodyTag(0)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record LdpcVerdict([property: Key(0)] JudgedRun[] Changes, [property: Key(1)] int[] Corrected) : VerdictBody;

/// <summary>What the source decoder can say of a pass.</summary>
internal enum Standing : byte
{
    /// <summary>An earlier pass of its block is invalid, so it cannot be checked.</summary>
    Unknown,

    /// <summary>It fails its check.</summary>
    Rejected,

    /// <summary>It meets its check, and is vouched for.</summary>
    Valid,

    /// <summary>The next pass of its block is valid too.</summary>
    Confirmed,
}

/// <summary>Bytes of pass data that have one standing. A rejected run is exactly one pass.</summary>
[MessagePackObject(AllowPrivate = true)]
internal readonly record struct JudgedRun([property: Key(0)] int Start, [property: Key(1)] int Length, [property: Key(2)] Standing Standing)
{
    [IgnoreMember]
    public int End => Start + Length;
}
