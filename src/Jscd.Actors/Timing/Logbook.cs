using Jscd.Channels.Link;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>A journey while one stage has it. It never leaves that stage, which closes it into a new <see cref="Journey"/>.</summary>
/// <param name="journey">So far.</param>
/// <param name="timeline">The stage's. Null where the frame waits for no other: on the real clock, or if it is timed as if alone.</param>
/// <param name="cores">The number that the stages share.</param>
internal sealed class Logbook(Journey journey, Timeline? timeline, double? cores = null)
{
    private SharedCores? _cores = timeline is not null && cores is { } count ? new SharedCores(count, journey.Cores) : null;
    private StageMemory[] _memories = journey.Memories;
    private double _scoredMs = journey.ScoredMs;

    public Receiver Receiver => journey.Receiver;

    public double DeadlineMs => journey.DeadlineMs;

    public double AtMs { get; set; } = journey.AtMs;

    public Fate Fate { get; set; } = journey.Fate;

    public bool WasCutShort { get; set; } = journey.WasCutShort;

    public List<Step> Steps { get; } = [.. journey.Steps];

    public LinkCounts Link { get; set; } = journey.Link;

    public int TimeOuts { get; set; } = journey.TimeOuts;

    public Airtime? Airtime { get; set; } = journey.Airtime;

    public long? SentBits { get; set; } = journey.SentBits;

    public PacketLog[] Packets { get; set; } = journey.Packets;

    /// <summary>Books a step on the virtual clock, or one that is modelled on either clock, and returns its end.</summary>
    public double Book(Step step)
    {
        double workedMs = timeline?.Book(step.Place, step.ReadyMs, step.WorkMs, _cores) ?? step.ReadyMs + step.WorkMs;
        Steps.Add(step with { EndMs = workedMs + step.DelayMs });
        return Steps[^1].EndMs;
    }

    /// <summary>A journey for a request that goes back to the sender. It starts with no steps, and adds only its own.</summary>
    public Journey Detour(double atMs) => Close() with { AtMs = atMs, Steps = [] };

    public void Rejoin(Journey detour)
    {
        Steps.AddRange(detour.Steps);
        Link = Link.Then(detour.Link);
        Packets = detour.Packets;
        _memories = detour.Memories;
        _cores = _cores is null ? null : new SharedCores(cores!.Value, detour.Cores);
    }

    /// <summary>The frame has its picture.</summary>
    public void Finish(double atMs, double scoringMs)
    {
        timeline?.LastDecodedMs = atMs;
        Fate = atMs > DeadlineMs ? Fate.Late : Fate;
        AtMs = Fate == Fate.Going ? timeline?.Show(atMs) ?? atMs : atMs;
        _scoredMs = timeline?.Book(Places.Meter, AtMs, scoringMs, _cores) ?? AtMs;
    }

    public Journey Close() =>
        journey with
        {
            AtMs = AtMs,
            ScoredMs = _scoredMs,
            Fate = Fate,
            WasCutShort = WasCutShort,
            Steps = [.. Steps],
            Link = Link,
            TimeOuts = TimeOuts,
            Airtime = Airtime,
            SentBits = SentBits,
            Packets = Packets,
            Memories = _memories,
            Cores = _cores?.Loads ?? journey.Cores,
        };
}
