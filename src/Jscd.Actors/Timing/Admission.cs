using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>Begins one receiver's journeys. On the virtual clock, a frame gets in when the one that held its credit is done.</summary>
/// <param name="settings">The run's.</param>
/// <param name="receiver">Whose frames.</param>
/// <param name="queues">If not, each frame gets in at the time that it is given.</param>
internal sealed class Admission(TimingSettings settings, Receiver receiver, bool queues)
{
    private readonly Queue<Credit> _latest = [];
    private readonly Queue<Credit?> _unreleased = [];
    private CoreLoad[]? _cores;

    /// <summary>The frame that held its credit must have been released.</summary>
    /// <param name="dueMs">When it was captured.</param>
    /// <param name="nextDueMs">When the frame after it is, if there is one.</param>
    /// <param name="wallMs">On the real clock, the time now.</param>
    /// <param name="isSkipped">Whether the sender has found that the link has no room for it.</param>
    public Journey Admit(double dueMs, double? nextDueMs, double wallMs = 0, bool isSkipped = false)
    {
        double creditMs = _latest.Count < settings.FramesInFlight ? wallMs : _latest.Peek().ReleasedMs;
        Journey journey = Begin(dueMs, Math.Max(dueMs, creditMs));
        if (isSkipped || (settings.Overload == Overload.DropOldest && journey.AtMs >= nextDueMs))
        {
            journey = journey with { Fate = Fate.Displaced };
        }
        else if (journey.AtMs > journey.DeadlineMs)
        {
            journey = journey with { Fate = Fate.Late };
        }

        Credit? credit = queues && journey.Fate == Fate.Going ? Take(journey.AtMs) : null;
        _unreleased.Enqueue(credit);
        return credit is null ? journey : Within(journey, _latest.Min(inside => inside.AdmittedMs));
    }

    /// <summary>For a frame that a capture has let in already.</summary>
    public Journey Resume(double dueMs)
    {
        _unreleased.Enqueue(null);
        return Within(Begin(dueMs, dueMs), dueMs);
    }

    /// <summary>Takes the frames in the order that they were let in.</summary>
    public void Release(Journey journey)
    {
        _unreleased.Dequeue()?.ReleasedMs = Math.Max(journey.AtMs, journey.ScoredMs);
        _cores = journey.Cores ?? _cores;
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
