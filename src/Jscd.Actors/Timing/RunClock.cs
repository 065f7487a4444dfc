using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>The clock of one run. It lets frames in, and says when each piece of work ends: by the cost model, or by the wall.</summary>
internal sealed class RunClock(TimingSettings settings, Receiver[] receivers) : IDisposable
{
    private readonly Timeline[] _timelines = [.. receivers.Select(_ => new Timeline(settings.FramesInFlight))];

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
                : new Timeline(settings.FramesInFlight)
        )
        {
            DeadlineMs = dueMs + settings.DeadlineMs ?? double.PositiveInfinity,
        };

    /// <summary>Records work that an actor has just finished, and returns its end.</summary>
    /// <param name="journey">Whose work it was.</param>
    /// <param name="step">With the cost model's time.</param>
    /// <param name="busyMs">The time that it really took.</param>
    public double Record(Journey journey, Step step, double busyMs)
    {
        if (!IsReal)
        {
            return journey.Book(step);
        }

        journey.Steps.Add(step with { WorkMs = busyMs, EndMs = Wall.NowMs });
        return journey.Steps[^1].EndMs;
    }

    public void Dispose() => Wall.Dispose();
}
