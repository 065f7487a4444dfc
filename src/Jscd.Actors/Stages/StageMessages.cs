using Jscd.Actors.Loop;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

/// <summary>A picture to send, with the time of its capture, and that of the next if there is one.</summary>
internal sealed record SourceFrame(int Frame, Picture Picture, double DueMs = 0, double? NextDueMs = null)
{
    /// <summary>Whether it is a still picture, and so has nothing to do with the frame before it.</summary>
    public bool IsTrial { get; init; }

    /// <summary>From one frame's capture to the next's, as the receiver expects it even after the last.</summary>
    public double IntervalMs { get; init; } = 1000.0 / InputFrames.UsualFramesPerSecond;
}

/// <summary>A frame's message beside its ticket. There is none once the frame has been given up for all its receivers.</summary>
internal sealed record Ticketed<TBody>(Ticket Ticket, TBody? Body)
    where TBody : class;

/// <summary>What a stage is asked. A frame that was given up still passes through, empty, which keeps the order.</summary>
internal sealed record Job<TRequest>(int Frame, TRequest? Request)
    where TRequest : class;

/// <summary>A stage's answer, with the time that it really took.</summary>
internal sealed record Served<TReply>(TReply? Reply, double BusyMs)
    where TReply : class;

internal sealed record Sending(Transmission Transmission, Passage Passage);

/// <summary>
/// What only the meter may see. A frame that was never encoded has no sent stream. Nor has a replay, which may have no original.
/// </summary>
internal sealed record Truth(Picture? Original, SourceStream? Sent, bool IsReplay = false);

/// <summary>One frame from each receiver, the joint one first, beside the truth. A frame that was never decoded is null.</summary>
internal sealed record Delivery(Ticket Ticket, Truth Truth, DecodedFrame?[] Decoded);
