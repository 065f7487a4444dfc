using Jscd.Actors.Receiving.Loop;
using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>All that one stage keeps from one of a receiver's frames to the next. A new stage that is given it goes on alike.</summary>
internal sealed record StageMemory(string Stage, Receiver Receiver)
{
    public TimelineState? Timeline { get; init; }

    public MediumState? Medium { get; init; }

    public ForecastState? Forecast { get; init; }

    /// <summary>The last two that the source decoder made, with the latest first.</summary>
    public Picture[]? Pictures { get; init; }

    /// <summary>The latest one's, if its scheme recalls them.</summary>
    public byte[]? MainHeader { get; init; }
}
