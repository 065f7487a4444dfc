using Jscd.Imaging;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Timing;

/// <summary>A frame's name and circumstances, which travel with its messages. It holds nothing of the picture but its format.</summary>
/// <param name="Frame">Counted from 0.</param>
/// <param name="Format">Of the stream.</param>
/// <param name="Conditions">What replaces the scenario's values for it.</param>
/// <param name="Journeys">One for each receiver, the joint one first.</param>
internal sealed record Ticket(int Frame, PictureFormat Format, Conditions Conditions, Journey[] Journeys)
{
    /// <summary>Whether it is a still picture, and so has nothing to do with the frame before it.</summary>
    public bool IsTrial { get; init; }

    /// <summary>From one frame's capture to the next's.</summary>
    public double IntervalMs { get; init; }

    /// <summary>When the real clock started, by the run's own monotonic time. Other nodes set theirs by it.</summary>
    public double ClockStartMs { get; init; }

    /// <summary>As it was measured, if the link is outside this process.</summary>
    public double? RoundTripMs { get; init; }

    /// <summary>Set if this is not the frame itself, but a receiver's request for it on the return path, or the answer to that.</summary>
    public Resend? Resend { get; init; }

    public bool IsGoing() => Array.Exists(Journeys, journey => journey.Fate == Fate.Going);

    /// <summary>The same, with each journey that is still going moved on.</summary>
    public Ticket Moved(Func<Journey, Journey> move) =>
        this with
        {
            Journeys = Array.ConvertAll(Journeys, journey => journey.Fate == Fate.Going ? move(journey) : journey),
        };
}

/// <summary>A message beside its ticket. A frame that was given up still passes every stage, with no body, which keeps the order.</summary>
internal sealed record Ticketed<TBody>(Ticket Ticket, TBody? Body)
    where TBody : class;
