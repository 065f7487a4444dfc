using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>What one step of a frame did, and how long the wall clock says that it took.</summary>
internal sealed record TimedWork(int Frame, Work[] Work, double TookMs);

/// <summary>The clock of one run. It lets frames in, and says when each piece of work ends: by the cost model, or by the wall.</summary>
internal sealed class RunClock(TimingSettings settings, Receiver[] receivers, Action<TimedWork>? timed = null) : IDisposable
{
    private readonly Timeline[] _timelines = [.. receivers.Select(_ => settings.NewTimeline())];

    public TimingSettings Settings => settings;

    public PreciseTimer Wall { get; } = new();

    public bool IsReal => settings.Clock == ClockKind.Real;

    /// <summary>Starts a frame's journeys. The credit gate has let it through, so the frames that held its credit are finished.</summary>
    /// <param name="dueMs">When it was captured.</param>
    /// <param name="nextDueMs">When the frame after it is, if there is one.</param>
    public Journey[] Admit(double dueMs, double? nextDueMs)
    {
        double wallMs = IsReal ? Wall.NowMs : 0;
        Journey Start(Receiver receiver)
        {
            Journey journey = Begin(receiver, dueMs);
            journey.Admit(journey.Timeline?.CreditAtMs ?? wallMs);
            if (settings.Overload == Overload.DropOldest && journey.AtMs >= nextDueMs)
            {
                journey.Fate = Fate.Displaced;
            }
            else if (journey.AtMs > journey.DeadlineMs)
            {
                journey.Fate = Fate.Late;
            }
            else
            {
                journey.Timeline?.Enter(journey);
            }

            return journey;
        }

        return Array.ConvertAll(receivers, Start);
    }

    /// <summary>
    /// Frames that cannot affect each other are each timed as if alone, so that they can run at once. They are rebooked afterwards.
    /// </summary>
    public Journey Begin(Receiver receiver, double dueMs) =>
        new(
            receiver,
            dueMs,
            IsReal ? null
                : settings.FramesInteract ? _timelines[(int)receiver]
                : settings.NewTimeline()
        )
        {
            DeadlineMs = dueMs + settings.DeadlineMs ?? double.PositiveInfinity,
        };

    public CostModel CostsOf(Journey journey) => settings.Costs[(int)journey.Receiver];

    /// <summary>Records work that an actor has just finished, and returns its end.</summary>
    /// <param name="frame">Whose work it was.</param>
    /// <param name="journey">For which receiver.</param>
    /// <param name="step">Its place, its start and its round.</param>
    /// <param name="work">What the cost model charges for.</param>
    /// <param name="busyMs">The time that it really took.</param>
    public double Record(int frame, Journey journey, Step step, Work[] work, double busyMs)
    {
        if (!IsReal)
        {
            return journey.Book(step with { WorkMs = CostsOf(journey).Ms(work) });
        }

        double endMs = Wall.NowMs;
        journey.Steps.Add(step with { WorkMs = busyMs, EndMs = endMs });
        timed?.Invoke(new TimedWork(frame, work, endMs - step.ReadyMs));
        return endMs;
    }

    public void Dispose() => Wall.Dispose();
}
