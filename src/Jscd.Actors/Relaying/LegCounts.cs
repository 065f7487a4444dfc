namespace Jscd.Actors.Relaying;

/// <summary>What became of one direction's datagrams. These are JSON fields.</summary>
/// <remarks>Packets + duplicated = delivered + lost + overflowed + dropped + under way.</remarks>
internal sealed class LegCounts
{
    private long _dropped;

    public long Packets { get; set; }

    /// <summary>Of those packets, with their overhead.</summary>
    public long WireBytes { get; set; }

    public long Duplicated { get; set; }

    public long Delivered { get; set; }

    /// <summary>By the loss model.</summary>
    public long Lost { get; set; }

    /// <summary>At the modelled queue.</summary>
    public long Overflowed { get; set; }

    /// <summary>By the relay itself, which had no room left for them or could not send them.</summary>
    public long Dropped => _dropped;

    public long UnderWay => Packets + Duplicated - Delivered - Lost - Overflowed - Dropped;

    public void CountDropped() => Interlocked.Increment(ref _dropped);
}

/// <summary>A relay's summary.json.</summary>
/// <param name="Forward">Toward <c>--to</c>.</param>
/// <param name="Back">From it.</param>
/// <param name="Strays">Datagrams that came to the relay's outgoing port from elsewhere.</param>
/// <param name="BehindMs">How long after its modelled time each datagram was sent on.</param>
internal sealed record RelaySummary(LegCounts Forward, LegCounts Back, long Strays, LatencySummary? BehindMs)
{
    public int Format { get; } = 1;
}
