using Jscd.Actors.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Loop;

/// <summary>Work for one of the two decoders, on one frame.</summary>
internal abstract record LoopJob(FrameKey Key);

/// <summary>Opens a frame, or goes on with it after the verdicts that have come since.</summary>
internal sealed record ChannelJob(FrameKey Key, Reception? Opening, Verdict[] Verdicts, Allowance Allowance) : LoopJob(Key);

/// <summary>Estimates to take in. They get a verdict, or if there are to be no more, the picture.</summary>
internal sealed record SourceJob(FrameKey Key, Estimate[] Estimates, bool IsLast) : LoopJob(Key);

/// <summary>A decoder's answer, with the work that the virtual clock charges for it.</summary>
internal abstract record LoopReply(FrameKey Key, Work[] Work)
{
    /// <summary>Whether the decoder has now forgotten the frame.</summary>
    public bool EndsFrame => this is ChannelReply { Estimate.Final: not null } or SourceReply { Verdict: null };
}

/// <summary>With no estimate, the decoder needs a verdict before it can go on, or was not to ask for one.</summary>
internal sealed record ChannelReply(FrameKey Key, Work[] Work, Estimate? Estimate, int UnaidedIterations) : LoopReply(Key, Work);

/// <summary>With no verdict, this is the frame's end: its picture if it has one, and the source decoder's whole time on it.</summary>
internal sealed record SourceReply(FrameKey Key, Work[] Work, Verdict? Verdict, Rendering? Rendering = null, double BusyMs = 0)
    : LoopReply(Key, Work);

/// <summary>The explicit final message by which a frame leaves the loop.</summary>
/// <param name="Rendering">Null if the frame was lost.</param>
/// <param name="Exchanges">The estimates that reached the source decoder, with its verdicts.</param>
/// <param name="Report">The channel decoder's, on itself.</param>
/// <param name="BusyMs">The source decoder's time on the frame.</param>
internal sealed record DecodedFrame(Rendering? Rendering, Exchange[] Exchanges, ChannelReport Report, double BusyMs);
