using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Loop;

/// <summary>What one receiver keeps from frame to frame. The wires are null on the virtual clock.</summary>
internal sealed record LoopShares(Forecast Forecast, SharedWire? EstimateWire, SharedWire? VerdictWire)
{
    public SharedWire[] Wires { get; } = [.. ((SharedWire?[])[EstimateWire, VerdictWire]).OfType<SharedWire>()];

    public static LoopShares For(RunClock clock, Receiver receiver) =>
        new(
            new Forecast(clock.Settings.Costs[(int)receiver], clock.IsReal),
            clock.IsReal ? new SharedWire() : null,
            clock.IsReal ? new SharedWire() : null
        );
}

/// <summary>What all parts of one frame's loop at one receiver share.</summary>
internal sealed record LoopFrame(
    FrameKey Key,
    PictureFormat Format,
    RunClock Clock,
    Journey Journey,
    FeedbackSettings Feedback,
    Forecast Forecast,
    Agenda Agenda
)
{
    public double NowMs => Agenda.NowMs;
}
