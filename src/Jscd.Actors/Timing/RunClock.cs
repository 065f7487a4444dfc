using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;

namespace Jscd.Actors.Timing;

/// <summary>What one step of a frame did, and how long the wall clock says that it took.</summary>
internal sealed record TimedWork(int Frame, Work[] Work, double TookMs);

/// <summary>The clock of one run in one process. It says when each piece of work ends: by the cost model, or by the wall.</summary>
/// <param name="settings">The run's.</param>
/// <param name="codings">Gives each frame's costs.</param>
/// <param name="wall">Ends with this.</param>
/// <param name="timed">Gets each step on the real clock, from any thread.</param>
internal sealed class RunClock(TimingSettings settings, Codings codings, PreciseTimer wall, Action<TimedWork>? timed) : IDisposable
{
    public TimingSettings Settings => settings;

    public PreciseTimer Wall => wall;

    public bool IsReal => settings.Clock == ClockKind.Real;

    /// <summary>
    /// Frames that cannot affect each other are each timed as if alone, so that they can run at once. They are rebooked afterwards.
    /// </summary>
    public bool QueuesFrames => !IsReal && settings.FramesInteract;

    public IScheme SchemeOf(Ticket ticket) => codings[ticket.Conditions.Coding].Scheme;

    public CostModel CostsOf(Ticket ticket, Logbook log) => codings[ticket.Conditions.Coding].Costs[(int)log.Receiver];

    /// <summary>Records work that an actor has just finished, and returns its end.</summary>
    /// <param name="ticket">Whose work it was.</param>
    /// <param name="log">For which receiver.</param>
    /// <param name="step">Its place, its start and its round.</param>
    /// <param name="work">What the cost model charges for.</param>
    /// <param name="busyMs">The time that it really took.</param>
    public double Record(Ticket ticket, Logbook log, Step step, Work[] work, double busyMs)
    {
        if (!IsReal)
        {
            return log.Book(step with { WorkMs = CostsOf(ticket, log).Ms(work) });
        }

        // Work may be done before its modelled start, as for a request that is still on the return path.
        double endMs = Math.Max(wall.NowMs, step.ReadyMs + busyMs);
        log.Steps.Add(step with { WorkMs = busyMs, EndMs = endMs });
        timed?.Invoke(new TimedWork(ticket.Frame, work, endMs - step.ReadyMs));
        return endMs;
    }

    public void Dispose() => wall.Dispose();
}
