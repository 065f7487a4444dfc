using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

internal sealed record SourceFrame(int Frame, Picture Picture);

/// <summary>What the channel decoder is asked to do: open a frame, or go on with one.</summary>
internal abstract record LoopInput(FrameKey Key)
{
    public sealed record Opening(Reception Reception) : LoopInput(Reception.Key);

    public sealed record Feedback(Verdict Verdict) : LoopInput(Verdict.Key);
}

/// <summary>The source decoder's answer to an estimate: a <see cref="Feedback"/> or, to the last, a <see cref="DecodedFrame"/>.</summary>
internal abstract record LoopOutput
{
    public sealed record Feedback(Verdict Verdict) : LoopOutput;
}

/// <summary>The explicit final message by which a frame leaves the loop.</summary>
/// <param name="Key">The frame and its receiver.</param>
/// <param name="Rendering">Null if the frame was lost.</param>
/// <param name="Exchanges">All that the two decoders said to each other.</param>
/// <param name="BusyMs">The source decoder's time on the frame.</param>
/// <param name="FinishedAt">A stopwatch timestamp.</param>
internal sealed record DecodedFrame(FrameKey Key, Rendering? Rendering, IReadOnlyList<Exchange> Exchanges, double BusyMs, long FinishedAt)
    : LoopOutput;

/// <summary>What only the meter may see. A replay has no sent stream, and may have no original.</summary>
internal sealed record Truth(PictureFormat Format, Picture? Original, SourceStream? Sent, long AdmittedAt);

/// <summary>One frame from each receiver, the joint one first, beside the truth.</summary>
internal sealed record Delivery(Truth Truth, DecodedFrame[] Decoded);
