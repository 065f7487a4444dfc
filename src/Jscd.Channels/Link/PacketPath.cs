using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Channels.Link;

/// <summary>When a frame's packets are all handed over, when the next frame's should be, and when the receiver must stop waiting.</summary>
internal readonly record struct CrossingTimes(double SentAtMs, double NextFrameMs, double CutOffMs);

/// <summary>One frame's crossing.</summary>
/// <param name="Arrivals">The numbers of the packets that came in time, in the order that they did. A duplicate comes twice.</param>
/// <param name="QueuedMs">The first packet's wait behind earlier frames.</param>
/// <param name="EndMs">When the receiver stopped waiting.</param>
/// <param name="Counts">What became of them all.</param>
internal sealed record LinkCrossing(int[] Arrivals, double QueuedMs, double EndMs, LinkCounts Counts)
{
    /// <summary>Every packet that got to the far end, in time or not, in the order that they did.</summary>
    public IReadOnlyList<PacketArrival> Delivered { get; init; } = [];
}

internal sealed record PathState(BottleneckState Bottleneck, double LastInLineMs);

/// <summary>
/// Takes frames' packets through duplication, the bottleneck, the channel's losses, and then delay, jitter and reordering.
/// </summary>
internal sealed class PacketPath(LinkSettings link, ulong seed)
{
    private readonly Bottleneck _bottleneck = new(link);
    private double _lastInLineMs;

    public PathState State
    {
        get => new(_bottleneck.State, _lastInLineMs);
        set => (_bottleneck.State, _lastInLineMs) = value;
    }

    /// <param name="frame">Picks the random draws.</param>
    /// <param name="sizes">Of each packet's payload, in bytes.</param>
    /// <param name="isHit">The channel's choice for each. As in netem, it takes only one copy of a duplicated packet.</param>
    /// <param name="times">Of the frame.</param>
    public LinkCrossing Cross(int frame, int[] sizes, bool[] isHit, CrossingTimes times)
    {
        _bottleneck.ForgetReservationsBefore(times.SentAtMs);
        return Cross(SplitMix.For(seed, "link", frame), sizes, isHit, times);
    }

    /// <summary>The same for a retransmission, which may be later in time than frames that are still to be given.</summary>
    public LinkCrossing CrossAgain(Airing airing, int[] sizes, bool[] isHit, CrossingTimes times)
    {
        PathState before = State;
        LinkCrossing crossing = Cross(SplitMix.For(airing.SeedFrom(seed), "link", airing.Frame), sizes, isHit, times);
        var taken = new Reservation(Math.Max(times.SentAtMs, before.Bottleneck.FreeAtMs), _bottleneck.FreeAtMs);
        State = before;
        if (link.HasBottleneck && crossing.Counts.Bits > 0)
        {
            _bottleneck.Reserve(taken);
        }

        return crossing;
    }

    /// <summary>Takes one packet through the bottleneck and a delay. Times must not fall from call to call.</summary>
    /// <returns>When it gets to the far end, or null if the queue is full.</returns>
    public double? Send(double nowMs, int bytes, double meanDelayMs, ref SplitMix random)
    {
        double delayMs = LinkSettings.Jittered(meanDelayMs, link.JitterMs, random.NextShare());

        // As in netem, a packet is reordered by skipping the delay.
        bool skipsDelay = random.NextShare() < link.Reorder;
        if (!link.HasBottleneck)
        {
            return skipsDelay ? nowMs : nowMs + delayMs;
        }

        double? leftMs = _bottleneck.Send(nowMs, bytes);
        if (leftMs is null || skipsDelay)
        {
            return leftMs;
        }

        // Under a rate, netem starts to send a packet once both its own delay and the packet before it are over.
        _lastInLineMs = link.BitsPerMs is { } rate
            ? Math.Max(_lastInLineMs, nowMs + delayMs) + (8 * bytes / rate)
            : Math.Max(_lastInLineMs, leftMs.Value + delayMs);

        // Nor can it overtake a retransmission that it has waited for.
        _lastInLineMs = _bottleneck.HasReservations ? Math.Max(_lastInLineMs, leftMs.Value + meanDelayMs - link.JitterMs) : _lastInLineMs;
        return _lastInLineMs;
    }

    private LinkCrossing Cross(SplitMix random, int[] sizes, bool[] isHit, CrossingTimes times)
    {
        double startMs = link.HasBottleneck ? Math.Max(times.SentAtMs, _bottleneck.FreeAtMs) : times.SentAtMs;
        List<PacketArrival> sent = new(sizes.Length);
        bool[] isLost = new bool[sizes.Length];
        long wireBytes = 0;
        long payloadBytes = 0;
        for (int packet = 0; packet < sizes.Length; packet++)
        {
            int copies = random.NextShare() < link.Duplicate ? 2 : 1;
            isLost[packet] = isHit[packet] && copies == 1;
            for (int copy = 0; copy < copies; copy++)
            {
                if (Send(times.SentAtMs, link.BytesOnWire(sizes[packet]), link.DelayMs, ref random) is not { } atMs)
                {
                    continue;
                }

                wireBytes += link.BytesOnWire(sizes[packet]);
                payloadBytes += sizes[packet];
                if (!isHit[packet] || copy < copies - 1)
                {
                    sent.Add(new PacketArrival(atMs, packet));
                }
            }
        }

        sent = [.. sent.OrderBy(arrival => arrival.AtMs)];
        double latestMs = Math.Min(times.CutOffMs, NextFrameHeardMs(times.NextFrameMs));
        double endMs = Math.Max(times.SentAtMs, Reassembly.EndMs(link, CollectionsMarshal.AsSpan(sent), sizes.Length, latestMs));
        int[] arrivals = [.. from arrival in sent where arrival.AtMs <= Math.Min(endMs, times.CutOffMs) select arrival.Packet];
        LinkCounts counts = Count(isLost, sent.DistinctBy(arrival => arrival.Packet).Count(), arrivals.Distinct().Count()) with
        {
            Bits = 8 * wireBytes,
            PayloadBits = 8 * payloadBytes,
            BusyMs = Math.Max(0, _bottleneck.FreeAtMs - startMs),
        };
        return new LinkCrossing(arrivals, Math.Min(startMs, endMs) - times.SentAtMs, endMs, counts) { Delivered = sent };
    }

    private static LinkCounts Count(bool[] isLost, int carried, int inTime)
    {
        int lost = isLost.AsSpan().Count(true);
        return LinkCounts.None with
        {
            Packets = isLost.Length,
            Lost = lost,
            Overflowed = isLost.Length - lost - carried,
            TooLate = carried - inTime,
            LostWithNext = lost - (isLost is [.., true] ? 1 : 0),
            BurstEnds = isLost.Zip(isLost.Skip(1)).Count(pair => pair.First && !pair.Second),
            IsFirstLost = isLost is [true, ..],
        };
    }

    // A frame whose last packet is missing shows itself to be over only when the next frame's first is due.
    private double NextFrameHeardMs(double sentAtMs)
    {
        double leftMs = link.HasBottleneck ? _bottleneck.NextChanceMs(sentAtMs) : sentAtMs;
        return Math.Max(_lastInLineMs, leftMs + link.DelayMs + link.JitterMs);
    }
}
