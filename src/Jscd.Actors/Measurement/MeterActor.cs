using Jscd.Actors.Receiving;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Measurement;

/// <summary>
/// What only the meter may see. A frame that was never encoded has no sent stream. Nor has a replay, which may have no original.
/// </summary>
internal sealed record Truth(Picture? Original, SourceStream? Sent, bool IsReplay = false)
{
    /// <summary>Whether the frame came in real packets. It is then intact if the receiver knows that it had all of it.</summary>
    public bool IsFromOutside { get; init; }
}

/// <summary>One frame from each receiver, the joint one first, beside the truth. A frame that was never decoded is null.</summary>
internal sealed record Delivery(Ticket Ticket, Truth Truth, DecodedFrame?[] Decoded);

internal sealed class MeterActor(Meter meter) : StageActor<Delivery, MeasuredFrame>
{
    protected override int FrameOf(Delivery request) => request.Ticket.Frame;

    protected override MeasuredFrame Handle(Delivery request) => meter.Measure(request);
}
