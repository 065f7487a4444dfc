using Jscd.Core;

namespace Jscd.Channels.Link;

/// <summary>What the link did to some packets. Checkpoints store this, so its names are a file format.</summary>
/// <param name="Packets">Those that were sent, without duplicates.</param>
/// <param name="Lost">By the channel's loss model.</param>
/// <param name="Overflowed">Others, at the full queue.</param>
/// <param name="TooLate">Those that would have come after decoding had to start.</param>
/// <param name="LostWithNext">The lost ones that are not their frame's last.</param>
/// <param name="BurstEnds">Those of them whose next was not lost.</param>
/// <param name="Bits">That passed the bottleneck.</param>
/// <param name="BusyMs">The time that they kept it busy.</param>
internal sealed record LinkCounts(
    long Packets,
    long Lost,
    long Overflowed,
    long TooLate,
    long LostWithNext,
    long BurstEnds,
    long Bits,
    double BusyMs
)
{
    public static LinkCounts None { get; } = new(0, 0, 0, 0, 0, 0, 0, 0);

    public LinkCounts Plus(LinkCounts other) =>
        new(
            Packets + other.Packets,
            Lost + other.Lost,
            Overflowed + other.Overflowed,
            TooLate + other.TooLate,
            LostWithNext + other.LostWithNext,
            BurstEnds + other.BurstEnds,
            Bits + other.Bits,
            BusyMs + other.BusyMs
        );
}

/// <summary>One frame's crossing.</summary>
/// <param name="Arrivals">The numbers of the packets that came in time, in the order that they did. A duplicate comes twice.</param>
/// <param name="QueuedMs">The first packet's wait behind earlier frames.</param>
/// <param name="EndMs">When the last packet came or would have, or else when decoding had to start.</param>
/// <param name="Counts">What became of them all.</param>
internal sealed record LinkCrossing(int[] Arrivals, double QueuedMs, double EndMs, LinkCounts Counts);

/// <summary>
/// Takes frames' packets through duplication, the bottleneck, the channel's losses, and then delay, jitter and reordering.
/// </summary>
internal sealed class PacketPath(LinkSettings link, ulong seed)
{
    private readonly Bottleneck _bottleneck = new(link);

    /// <param name="frame">Picks the random draws.</param>
    /// <param name="sizes">Of each packet, in bytes. All are handed over at once.</param>
    /// <param name="isLost">The channel's choice for each.</param>
    /// <param name="sentAtMs">When they are.</param>
    /// <param name="cutOffMs">The receiver waits no longer.</param>
    public LinkCrossing Cross(int frame, int[] sizes, bool[] isLost, double sentAtMs, double cutOffMs)
    {
        var random = SplitMix.For(seed, "link", frame);
        double startMs = link.HasBottleneck ? Math.Max(sentAtMs, _bottleneck.FreeAtMs) : sentAtMs;
        List<(double AtMs, int Packet)> arrivals = new(sizes.Length);
        (double endMs, long bits, long overflowed, long tooLate) = (sentAtMs, 0, 0, 0);
        for (int packet = 0; packet < sizes.Length; packet++)
        {
            (bool isQueued, int before) = (false, arrivals.Count);
            for (int copies = random.NextShare() < link.Duplicate ? 2 : 1; copies > 0; copies--)
            {
                // As in netem, a packet is reordered by skipping the delay.
                double delayMs =
                    LinkSettings.Jittered(link.DelayMs, link.JitterMs, random.NextShare()) * (random.NextShare() < link.Reorder ? 0 : 1);
                if ((link.HasBottleneck ? _bottleneck.Send(sentAtMs, sizes[packet]) : sentAtMs) + delayMs is { } atMs)
                {
                    (isQueued, endMs, bits) = (true, Math.Max(endMs, atMs), bits + (8 * sizes[packet]));
                    arrivals.AddRange(isLost[packet] || atMs > cutOffMs ? [] : [(atMs, packet)]);
                }
            }

            overflowed += isQueued || isLost[packet] ? 0 : 1;
            tooLate += isQueued && !isLost[packet] && arrivals.Count == before ? 1 : 0;
        }

        var counts = new LinkCounts(
            sizes.Length,
            isLost.Count(lost => lost),
            overflowed,
            tooLate,
            isLost.SkipLast(1).Count(lost => lost),
            isLost.Zip(isLost.Skip(1)).Count(pair => pair.First && !pair.Second),
            bits,
            Math.Max(0, _bottleneck.FreeAtMs - startMs)
        );
        endMs = Math.Max(sentAtMs, Math.Min(endMs, cutOffMs));
        return new LinkCrossing(
            [.. arrivals.OrderBy(arrival => arrival.AtMs).Select(arrival => arrival.Packet)],
            Math.Min(startMs, endMs) - sentAtMs,
            endMs,
            counts
        );
    }
}
