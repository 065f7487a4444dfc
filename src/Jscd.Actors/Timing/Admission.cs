using Jscd.Channels.Link;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>Begins one receiver's journeys. On the virtual clock, a frame gets in when the one that held its credit is done.</summary>
/// <param name="settings">The run's.</param>
/// <param name="receiver">Whose frames.</param>
/// <param name="queues">If not, each frame gets in at the time that it is given.</param>
/// <param name="triage">Null lets every frame in that has a credit.</param>
internal sealed class Admission(TimingSettings settings, Receiver receiver, bool queues, Triage? triage = null)
{
    private readonly Queue<Credit> _latest = [];
    private readonly Queue<(Credit? Credit, Triage.Case? Case)> _unreleased = [];
    private CoreLoad[]? _cores;

    /// <summary>With hold, no frame is dropped in favour of another, so one that has no chance counts as late.</summary>
    public static Fate TurnedAway(TimingSettings settings) => settings.Overload == Overload.DropOldest ? Fate.Displaced : Fate.Late;

    /// <summary>The frame that held its credit must have been released.</summary>
    /// <param name="dueMs">When it was captured.</param>
    /// <param name="nextDueMs">When the frame after it is, if there is one.</param>
    /// <param name="wallMs">On the real clock, the time now.</param>
    /// <param name="isSkipped">Whether the sender has found that the link has no room for it.</param>
    /// <param name="intervalMs">From one frame's capture to the next's.</param>
    public Journey Admit(double dueMs, double? nextDueMs, double wallMs = 0, bool isSkipped = false, double intervalMs = 0)
    {
        double creditMs = _latest.Count < settings.FramesInFlight ? wallMs : _latest.Peek().ReleasedMs;
        Journey journey = Begin(dueMs, Math.Max(dueMs, creditMs));
        bool hasSuccessor = journey.AtMs >= nextDueMs;
        if (isSkipped || (settings.Overload == Overload.DropOldest && hasSuccessor))
        {
            journey = journey with { Fate = Fate.Displaced };
        }
        else if (journey.AtMs > journey.DeadlineMs)
        {
            journey = journey with { Fate = Fate.Late };
        }

        Triage.Case? admitted = Sift(ref journey, journey.AtMs, intervalMs, hasSuccessor);
        Credit? credit = queues && journey.Fate == Fate.Going ? Take(journey.AtMs) : null;
        _unreleased.Enqueue((credit, admitted));
        return credit is null ? journey : Within(journey, _latest.Min(inside => inside.AdmittedMs));
    }

    /// <summary>For a frame that has crossed its link already: one from a capture, or in real packets.</summary>
    /// <param name="dueMs">When it was captured.</param>
    /// <param name="atMs">When it arrived, or was given up.</param>
    /// <param name="fate">So far.</param>
    /// <param name="link">What became of its packets.</param>
    /// <param name="intervalMs">From one frame's capture to the next's.</param>
    public Journey Resume(double dueMs, double atMs, Fate fate, LinkCounts link, double intervalMs = 0)
    {
        var log = new Logbook(Within(Begin(dueMs, dueMs), dueMs), timeline: null) { Fate = fate, Link = link };
        log.AtMs = log.Book(new Step(Places.Channel, dueMs, DelayMs: atMs - dueMs));
        Journey journey = log.Close();
        _unreleased.Enqueue((null, Sift(ref journey, double.PositiveInfinity, intervalMs, hasSuccessor: false)));
        return journey;
    }

    /// <summary>Takes the frames in the order that they were let in.</summary>
    public void Release(Journey journey)
    {
        (Credit? credit, Triage.Case? admitted) = _unreleased.Dequeue();
        credit?.ReleasedMs = journey.ReleasedMs();
        admitted?.Finished = journey;
        _cores = journey.Cores ?? _cores;
    }

    private Triage.Case? Sift(ref Journey journey, double nowMs, double intervalMs, bool hasSuccessor)
    {
        if (triage is null || journey.Fate != Fate.Going)
        {
            return null;
        }

        Triage.Case? admitted = triage.Admit(journey, nowMs, intervalMs, hasSuccessor);
        journey = admitted is null ? journey with { Fate = TurnedAway(settings) } : journey with { StartByMs = admitted.StartByMs };
        return admitted;
    }

    private Journey Begin(double dueMs, double atMs) =>
        new(receiver, dueMs)
        {
            DeadlineMs = dueMs + settings.DeadlineMs ?? double.PositiveInfinity,
            AtMs = atMs,
            Steps = [new Step(Places.Source, dueMs, EndMs: atMs)],
        };

    private Journey Within(Journey journey, double horizonMs) =>
        journey with
        {
            HorizonMs = horizonMs,
            Cores = _cores is null ? null : SharedCores.Since(horizonMs, _cores),
        };

    private Credit Take(double atMs)
    {
        if (_latest.Count == settings.FramesInFlight)
        {
            _latest.Dequeue();
        }

        var credit = new Credit(atMs);
        _latest.Enqueue(credit);
        return credit;
    }

    private sealed class Credit(double admittedMs)
    {
        public double AdmittedMs => admittedMs;

        public double ReleasedMs { get; set; }
    }
}
