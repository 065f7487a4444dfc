using Jscd.Schemes.Ulp;
using MessagePack;

namespace Jscd.Schemes.Messages;

// No array in any message is changed once the message is made.

/// <summary>A compressed frame: its entropy-coded data, and apart from that the headers that say how to read it.</summary>
/// <param name="Frame">Counted from 0.</param>
/// <param name="Headers">All but the entropy-coded data.</param>
/// <param name="Data">That data.</param>
/// <param name="Baseline">The separate receiver's own stream, where this one spends bits on something that only feedback can use.</param>
/// <param name="Plan">What the encoder decided for the packetizer.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record SourceStream(
    [property: Key(0)] int Frame,
    [property: Key(1)] byte[] Headers,
    [property: Key(2)] byte[] Data,
    [property: Key(3)] SourceStream? Baseline = null,
    [property: Key(4)] SenderPlan? Plan = null
)
{
    public SourceStream For(Receiver receiver) =>
        receiver == Receiver.Separate && Baseline is not null ? Baseline with { Frame = Frame } : this;
}

[Union(0, typeof(UlpPlan))]
[MessagePackObject(AllowPrivate = true)]
internal abstract record SenderPlan;

/// <summary>A frame's packets, in groups that a code protects together.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record PacketTrain([property: Key(0)] byte[][] Packets, [property: Key(1)] int GroupLength);

/// <summary>What the packetizer hands to the channel.</summary>
/// <param name="Key">The frame and its receiver.</param>
/// <param name="Bits">One coded bit in each byte.</param>
/// <param name="IdealHeaders">Headers that go round the channel, with <c>source.headers = ideal</c>.</param>
/// <param name="Oracle">The data as sent, with <c>feedback.detector = ideal</c> and never otherwise.</param>
/// <param name="Packets">In place of the bits, from a scheme that makes its own packets.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Transmission(
    [property: Key(0)] FrameKey Key,
    [property: Key(1)] byte[] Bits,
    [property: Key(2)] byte[]? IdealHeaders,
    [property: Key(3)] byte[]? Oracle,
    [property: Key(4)] PacketTrain? Packets = null
)
{
    [IgnoreMember]
    public long ChannelBits => Packets?.Packets.Sum(packet => 8L * packet.Length) ?? Bits.Length;
}

/// <summary>What the channel delivers: log P(0)/P(1) for each coded bit, and its fading gain if the receiver knows that.</summary>
/// <remarks>
/// A scheme that makes its own packets gets those that arrived instead, in the order that they did. It also gets the numbers
/// of those that did not, as the gaps in RTP's sequence numbers tell them.
/// </remarks>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Reception(
    [property: Key(0)] FrameKey Key,
    [property: Key(1)] float[] Llrs,
    [property: Key(2)] float[]? Gains,
    [property: Key(3)] byte[]? IdealHeaders,
    [property: Key(4)] byte[]? Oracle,
    [property: Key(5)] byte[][]? Packets = null,
    [property: Key(6)] int[]? Missing = null
)
{
    [IgnoreMember]
    public long ChannelBits => Packets?.Sum(packet => 8L * packet.Length) ?? Llrs.Length;
}
