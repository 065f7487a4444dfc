using Jscd.Actors.Live;
using Jscd.Channels.Link;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>A frame's name and circumstances, which travel beside its messages. It holds nothing of the picture but its format.</summary>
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

    public IEnumerable<Journey> Going => Journeys.Where(journey => journey.Fate == Fate.Going);
}

internal enum Fate
{
    Going,

    /// <summary>A newer frame took its place at the source.</summary>
    Displaced,

    /// <summary>Its time ran out before it had a picture.</summary>
    Late,
}

/// <summary>The times of one frame on its way to one receiver. Only the stream's own thread touches it, until it is finished.</summary>
/// <param name="receiver">Where it is going.</param>
/// <param name="dueMs">When the frame was captured. Latency counts from here.</param>
/// <param name="timeline">Null on the real clock.</param>
internal sealed class Journey(Receiver receiver, double dueMs, Timeline? timeline)
{
    private double _scoredMs;

    public Receiver Receiver => receiver;

    public double DueMs => dueMs;

    public Timeline? Timeline => timeline;

    public double DeadlineMs { get; init; } = double.PositiveInfinity;

    public double AdmittedMs { get; private set; }

    /// <summary>How far the frame has come. In the end, that is when it was shown or given up.</summary>
    public double AtMs { get; set; }

    /// <summary>When its credit comes back, which is after it has been scored.</summary>
    public double ReleasedMs => Math.Max(AtMs, _scoredMs);

    public Fate Fate { get; set; }

    public List<Step> Steps { get; } = [];

    public LinkCounts Link { get; set; } = LinkCounts.None;

    public int TimeOuts { get; set; }

    public void Admit(double atMs)
    {
        AtMs = AdmittedMs = Math.Max(dueMs, atMs);
        Steps.Add(new Step(Places.Source, dueMs, 0, 0, AtMs));
    }

    /// <summary>Books a step on the virtual clock, or one that is modelled on either clock, and returns its end.</summary>
    public double Book(Step step)
    {
        double workedMs = timeline?.Book(step.Place, step.ReadyMs, step.WorkMs) ?? step.ReadyMs + step.WorkMs;
        Steps.Add(step with { EndMs = workedMs + step.DelayMs });
        return Steps[^1].EndMs;
    }

    /// <summary>The frame has its picture.</summary>
    public void Finish(double atMs, double scoringMs)
    {
        Fate = atMs > DeadlineMs ? Fate.Late : Fate;
        AtMs = Fate == Fate.Going ? timeline?.Show(atMs) ?? atMs : atMs;
        _scoredMs = timeline?.Book(Places.Meter, AtMs, scoringMs) ?? AtMs;
    }

    /// <summary>The same steps one after another, behind the frames that are on a timeline already.</summary>
    public Journey Rebooked(Timeline shared, double scoringMs)
    {
        var journey = new Journey(receiver, dueMs, shared) { Link = Link };
        journey.Admit(shared.CreditAtMs);
        shared.Enter(journey);
        journey.Finish(Steps.Skip(1).Aggregate(journey.AtMs, (atMs, step) => journey.Book(step with { ReadyMs = atMs })), scoringMs);
        return journey;
    }
}
