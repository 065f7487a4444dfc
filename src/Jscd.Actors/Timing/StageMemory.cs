using Jscd.Actors.Receiving;
using Jscd.Actors.Receiving.Loop;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>All that one stage keeps from one of a receiver's frames to the next. A new stage that is given it goes on alike.</summary>
internal sealed record StageMemory(string Stage, Receiver Receiver)
{
    public TimelineState? Timeline { get; init; }

    public MediumState? Medium { get; init; }

    public ForecastState? Forecast { get; init; }

    public Recollection? Recollection { get; init; }
}
