using Jscd.Actors.Timing;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>What one receiver's loop keeps from frame to frame. The wires are null on the virtual clock.</summary>
internal sealed record LoopShares(Forecast Forecast, SharedWire? EstimateWire, SharedWire? VerdictWire)
{
    public SharedWire[] Wires { get; } = [.. ((SharedWire?[])[EstimateWire, VerdictWire]).OfType<SharedWire>()];

    public static LoopShares For(StageClock clock, Receiver receiver)
    {
        bool isReal = clock.Run.IsReal;
        var forecast = new Forecast(clock.Run.Settings.Costs[(int)receiver], isReal, clock.MemoryOf(receiver)?.Forecast);
        return new LoopShares(forecast, isReal ? new SharedWire() : null, isReal ? new SharedWire() : null);
    }
}

/// <summary>What all parts of one frame's loop at one receiver share.</summary>
internal sealed record LoopFrame(Ticket Ticket, RunClock Clock, Logbook Log, FeedbackSettings Feedback, Forecast Forecast, Agenda Agenda)
{
    public FrameKey Key => new(Ticket.Frame, Log.Receiver);

    public double NowMs => Agenda.NowMs;
}
