using MessagePack;

namespace Jscd.Schemes.Messages;

// No array in any message is changed once the message is made.

/// <summary>A compressed frame: its entropy-coded data, and apart from that the headers that say how to read it.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record SourceStream(
    [property: Key(0)] int Frame,
    [property: Key(1)] byte[] Headers,
    [property: Key(2)] byte[] Data,
    [property: Key(3)] SourceStream? Baseline = null
)
{
    public SourceStream For(Receiver receiver) => receiver == Receiver.Separate ? Baseline ?? this : this;
}

/// <summary>What the packetizer hands to the channel.</summary>
/// <param name="Key">The frame and its receiver.</param>
/// <param name="Bits">One symbol in each byte.</param>
/// <param name="IdealHeaders">Headers that go round the channel, with <c>source.headers = ideal</c>.</param>
/// <param name="Oracle">The data as sent, with <c>feedback.detector = ideal</c> and never otherwise.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Transmission(
    [property: Key(0)] FrameKey Key,
    [property: Key(1)] byte[] Bits,
    [property: Key(2)] byte[]? IdealHeaders,
    [property: Key(3)] byte[]? Oracle
);

/// <summary>What the channel delivers: log P(0)/P(1) for each symbol, and the fading gains if the receiver knows them.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Reception(
    [property: Key(0)] FrameKey Key,
    [property: Key(1)] float[] Llrs,
    [property: Key(2)] float[]? Gains,
    [property: Key(3)] byte[]? IdealHeaders,
    [property: Key(4)] byte[]? Oracle
);
