using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes.Convolutional;

/// <summary>What a convolutional decoder has learnt. A first estimate with no opening says that the headers were lost.</summary>
/// <param name="Opening">In the first estimate only.</param>
/// <param name="Segments">The decoder's extrinsic values, posterior less prior, for each segment that it decoded again.</param>
[BodyTag(2)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record SoftEstimate([property: Key(0)] SoftOpening? Opening, [property: Key(1)] SoftSegment[] Segments) : EstimateBody
{
    public static SoftEstimate Lost { get; } = new(null, []);
}

/// <summary>What a source decoder needs once.</summary>
/// <param name="Headers">The frame's headers.</param>
/// <param name="DataLength">In bytes.</param>
/// <param name="Decisions">The whole data from a receiver with no feedback, which sends no soft values; otherwise null.</param>
/// <param name="Oracle">The data as sent, for the ideal detector.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record SoftOpening(
    [property: Key(0)] byte[] Headers,
    [property: Key(1)] int DataLength,
    [property: Key(2)] byte[]? Decisions,
    [property: Key(3)] byte[]? Oracle
);

/// <summary>The source decoder's answer. What it says of a segment replaces all that earlier verdicts said of it.</summary>
/// <param name="Segments">Extrinsic values, for each segment where they changed. If there are none, decoding ends.</param>
/// <param name="Settled">Segments that need no more decoding.</param>
[BodyTag(2)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record SoftVerdict([property: Key(0)] SoftSegment[] Segments, [property: Key(1)] int[] Settled) : VerdictBody;

/// <summary>An LLR for each bit of a segment, in the order of the data, as <see cref="SoftValues"/> quantises them.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record SoftSegment([property: Key(0)] int Segment, [property: Key(1)] byte[] Levels)
{
    public static SoftSegment Of(int segment, ReadOnlySpan<float> llrs)
    {
        byte[] levels = new byte[llrs.Length];
        SoftValues.Quantise(llrs, levels);
        return new SoftSegment(segment, levels);
    }
}
