using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>One stage's share of the clock. Each stage books its own places, so it needs nothing from any other node.</summary>
/// <param name="run">The run's.</param>
/// <param name="stage">Its name.</param>
/// <param name="memories">What the stages had after the last finished frame. Null if none will ever have to move.</param>
internal sealed class StageClock(RunClock run, string stage, StageMemory[]? memories)
{
    private readonly Timeline?[] _timelines = new Timeline?[Enum.GetValues<Receiver>().Length];

    public RunClock Run => run;

    public StageMemory? MemoryOf(Receiver receiver) =>
        memories?.FirstOrDefault(memory => memory.Stage == stage && memory.Receiver == receiver);

    public Timeline? TimelineOf(Receiver receiver) =>
        run.QueuesFrames ? _timelines[(int)receiver] ??= new Timeline(MemoryOf(receiver)?.Timeline) : null;

    /// <summary>The time now on the real clock.</summary>
    public double WallMs(Ticket ticket)
    {
        run.Wall.StartMs = ticket.ClockStartMs;
        return run.Wall.NowMs;
    }

    public Logbook Open(Ticket ticket, Journey journey)
    {
        if (run.IsReal)
        {
            run.Wall.StartMs = ticket.ClockStartMs;
        }

        return new Logbook(journey, TimelineOf(journey.Receiver), run.Settings.Cores);
    }

    /// <summary>Opens a journey, and moves it on by one piece of this stage's work.</summary>
    public Logbook Advance(Ticket ticket, Journey journey, Work work, double busyMs)
    {
        Logbook log = Open(ticket, journey);
        log.AtMs = run.Record(ticket, log, new Step(stage, log.AtMs), [work], busyMs);
        return log;
    }

    /// <param name="log">The stage is done with it.</param>
    /// <param name="remember">Adds what else the stage keeps for that receiver.</param>
    public Journey Close(Logbook log, Func<StageMemory, StageMemory>? remember = null)
    {
        Journey journey = log.Close();
        Timeline? timeline = TimelineOf(log.Receiver);
        timeline?.ForgetBefore(journey.HorizonMs);
        return Remembering(journey, remember);
    }

    public Journey Remembering(Journey journey, Func<StageMemory, StageMemory>? remember)
    {
        if (memories is null)
        {
            return journey;
        }

        var memory = new StageMemory(stage, journey.Receiver) { Timeline = _timelines[(int)journey.Receiver]?.State };
        return journey with { Memories = [.. journey.Memories.Where(old => old.Stage != stage), remember?.Invoke(memory) ?? memory] };
    }
}
