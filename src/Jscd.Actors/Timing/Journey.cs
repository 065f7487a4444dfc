using Jscd.Channels.Link;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

internal enum Fate
{
    Going,

    /// <summary>A newer frame took its place at the source, or there was no room for it.</summary>
    Displaced,

    /// <summary>Its time ran out before it had a picture.</summary>
    Late,
}

/// <summary>The times of one frame on its way to one receiver, so far. A stage adds to them through a <see cref="Logbook"/>.</summary>
/// <param name="Receiver">Where it is going.</param>
/// <param name="DueMs">When the frame was captured. Latency counts from here.</param>
internal sealed record Journey(Receiver Receiver, double DueMs)
{
    public double DeadlineMs { get; init; } = double.PositiveInfinity;

    /// <summary>If it waits for the encoder until after this, it is given up there, in favour of a newer one.</summary>
    public double StartByMs { get; init; } = double.PositiveInfinity;

    /// <summary>How far the frame has come. In the end, that is when it was shown or given up.</summary>
    public double AtMs { get; init; }

    /// <summary>When the meter is done with it. Its credit comes back no sooner.</summary>
    public double ScoredMs { get; init; }

    /// <summary>Neither this frame nor any later one will ask for time before this.</summary>
    public double HorizonMs { get; init; }

    public Fate Fate { get; init; }

    /// <summary>Whether its deadline stopped the channel decoder before that was done.</summary>
    public bool WasCutShort { get; init; }

    public Step[] Steps { get; init; } = [];

    public LinkCounts Link { get; init; } = LinkCounts.None;

    public int TimeOuts { get; init; }

    /// <summary>Null unless it may ask for retransmissions, and was sent at all.</summary>
    public Airtime? Airtime { get; init; }

    /// <summary>Of its latest transmission, if the packetizer is in this run. A receiver of packets sees only those that come.</summary>
    public long? SentBits { get; init; }

    /// <summary>Each transmission's packets, where the sender sets its budgets by them.</summary>
    public PacketLog[] Packets { get; init; } = [];

    /// <summary>With <c>cost.cores</c>, how busy they are. All stages share them, so one frame at a time carries this round.</summary>
    public CoreLoad[]? Cores { get; init; }

    /// <summary>Where a stage may have to move to another node, what each had in mind once this frame had passed it.</summary>
    public StageMemory[] Memories { get; init; } = [];

    /// <summary>When it left the source. Its first step is the wait there.</summary>
    public double LetInMs() => Steps[0].EndMs;

    /// <summary>When its credit comes back.</summary>
    public double ReleasedMs() => Math.Max(AtMs, ScoredMs);
}
