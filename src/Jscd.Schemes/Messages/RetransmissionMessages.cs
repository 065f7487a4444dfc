using MessagePack;

namespace Jscd.Schemes.Messages;

/// <summary>From a receiver to the sender: the codewords of a frame that it needs more of, or the packets that it lacks.</summary>
/// <param name="Key">The frame and its receiver.</param>
/// <param name="Round">Counted from 1. It picks the redundancy version.</param>
/// <param name="Words">
/// In rising order, counted as they were sent, so the preamble's come first. Null is all of them, from a receiver that cannot
/// yet tell where they start.
/// </param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record RetransmissionRequest(
    [property: Key(0)] FrameKey Key,
    [property: Key(1)] int Round,
    [property: Key(2)] int[]? Words
);

/// <summary>What the sender answers: the words that were named, one after another, with one bit in each byte.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Retransmission([property: Key(0)] RetransmissionRequest Request, [property: Key(1)] byte[] Bits);

/// <summary>What the channel delivers of it: log P(0)/P(1) for each bit, and 0 for one that was lost.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record ReceivedRetransmission([property: Key(0)] RetransmissionRequest Request, [property: Key(1)] float[] Llrs);
