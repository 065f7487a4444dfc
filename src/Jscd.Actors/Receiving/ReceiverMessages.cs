using Jscd.Actors.Timing;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving;

/// <summary>What the loop sends to one of the two decoders.</summary>
internal abstract record LoopMessage;

/// <summary>Opens a frame, or goes on with it after the verdicts that have come since.</summary>
internal sealed record ChannelJob(FrameKey Key, Coding? Coding, Reception? Opening, Verdict[] Verdicts, Allowance Allowance) : LoopMessage
{
    /// <summary>The answer to its last request.</summary>
    public ReceivedRetransmission? Resent { get; init; }

    /// <summary>The round that a request would be. Null if the decoder must end the frame with what it has.</summary>
    public int? NextRound { get; init; }
}

/// <summary>Estimates to take in. They get a verdict, or if there are to be no more, make the picture.</summary>
internal sealed record SourceJob(FrameKey Key, Coding? Coding, bool IsTrial, Estimate[] Estimates, bool IsLast) : LoopMessage
{
    /// <summary>Whether the deadline leaves time for concealment.</summary>
    public bool MayConceal { get; init; }

    /// <summary>The steps of a model that it leaves time for.</summary>
    public long ModelSteps { get; init; }
}

/// <summary>The explicit final message, by which a frame leaves the loop. A request for the return path leaves the same way.</summary>
/// <param name="Ticket">With all its times.</param>
/// <param name="Reports">Each receiver's channel decoder's, on itself. Null where the frame was never decoded.</param>
/// <param name="Arrival">What the channel delivered, if a capture wants that.</param>
internal sealed record Departure(Ticket Ticket, ChannelReport?[] Reports, Ticketed<Reception[]>? Arrival = null) : LoopMessage;

/// <summary>One or the other, as it goes from the channel decoder's end to the source decoder's.</summary>
internal sealed record ToSourceDecoder(SourceJob? Job, Departure? Departure);

/// <summary>A decoder's answer, with the work that the virtual clock charges for it.</summary>
internal abstract record LoopReply(FrameKey Key, Work[] Work);

/// <summary>With no estimate, the decoder needs a verdict before it can go on, or was not to ask for one.</summary>
internal sealed record ChannelReply(FrameKey Key, Work[] Work, Estimate? Estimate, int UnaidedIterations) : LoopReply(Key, Work)
{
    /// <summary>Set if it has stopped with codewords that have failed. It then keeps the frame open.</summary>
    public ResendWish? Wish { get; init; }
}

/// <param name="Request">For the sender.</param>
/// <param name="Share">About how much of the frame that is.</param>
internal sealed record ResendWish(RetransmissionRequest Request, double Share);

/// <summary>With no verdict, it says only that the frame is done. The picture goes on to the meter, and not back.</summary>
internal sealed record SourceReply(FrameKey Key, Work[] Work, Verdict? Verdict) : LoopReply(Key, Work);

/// <summary>One receiver's frame.</summary>
/// <param name="Rendering">Null if the frame was lost.</param>
/// <param name="Exchanges">The estimates that reached the source decoder, with its verdicts.</param>
/// <param name="Report">The channel decoder's, on itself.</param>
/// <param name="BusyMs">The source decoder's time on the frame.</param>
internal sealed record DecodedFrame(Rendering? Rendering, Exchange[] Exchanges, ChannelReport Report, double BusyMs);

/// <summary>What leaves the receiver: a frame, or if the ticket says so, a request for the return path.</summary>
/// <param name="Ticket">With all its times.</param>
/// <param name="Decoded">By receiver. Null where the frame was never decoded.</param>
/// <param name="Arrival">What the channel delivered, if a capture wants that.</param>
internal sealed record ReceiverOutput(Ticket Ticket, DecodedFrame?[] Decoded, Ticketed<Reception[]>? Arrival);
