namespace Jscd.Channels.Link;

internal sealed record BottleneckState(double[] DeparturesMs, long Chance, int BytesLeftInChance, double FreeAtMs, Reservation[] Reserved);

/// <summary>A time for which a retransmission has the link.</summary>
internal readonly record struct Reservation(double StartMs, double EndMs);

/// <summary>A drop-tail queue in front of a link of a fixed rate, or of one that follows a trace.</summary>
/// <remarks>A retransmission is booked before the younger frames that come earlier in time. They get the gaps that it leaves.</remarks>
internal sealed class Bottleneck(LinkSettings link)
{
    private Queue<double> _departuresMs = [];
    private List<Reservation> _reserved = [];
    private long _chance = -1;
    private int _bytesLeftInChance;

    /// <summary>When all that it has taken will have left.</summary>
    public double FreeAtMs { get; private set; }

    public bool HasReservations => _reserved.Count > 0;

    public BottleneckState State
    {
        get => new([.. _departuresMs], _chance, _bytesLeftInChance, FreeAtMs, [.. _reserved]);
        set
        {
            _departuresMs = new Queue<double>(value.DeparturesMs);
            _chance = value.Chance;
            _bytesLeftInChance = value.BytesLeftInChance;
            FreeAtMs = value.FreeAtMs;
            _reserved = [.. value.Reserved];
        }
    }

    /// <summary>Queues a packet. Times must not fall from call to call.</summary>
    /// <returns>When its last byte leaves, or null if the queue is full.</returns>
    public double? Send(double nowMs, int bytes)
    {
        while (_departuresMs.TryPeek(out double departure) && departure <= nowMs)
        {
            _departuresMs.Dequeue();
        }

        if (_departuresMs.Count >= link.QueuePackets)
        {
            return null;
        }

        FreeAtMs = link.Trace is { } trace ? ByTrace(trace, nowMs, bytes) : ByRate(nowMs, 8 * bytes / link.BitsPerMs ?? 0);
        if (link.QueuePackets is not null)
        {
            _departuresMs.Enqueue(FreeAtMs);
        }

        return FreeAtMs;
    }

    /// <summary>The first time at which a packet that came then could start to leave, behind all that it has taken.</summary>
    public double NextChanceMs(double nowMs)
    {
        double freeMs = Math.Max(nowMs, FreeAtMs);
        return link.Trace is { } trace ? trace.TimeOf(trace.FirstChanceFrom(freeMs)) : freeMs;
    }

    /// <summary>Keeps later packets out of a time. It may take in times that are reserved already.</summary>
    public void Reserve(Reservation time) => _reserved = [.. _reserved.Append(time).OrderBy(reserved => reserved.StartMs)];

    public void ForgetReservationsBefore(double timeMs) => _reserved.RemoveAll(reserved => reserved.EndMs < timeMs);

    private double ByRate(double nowMs, double transmitMs)
    {
        double atMs = Math.Max(nowMs, FreeAtMs);
        foreach ((double startMs, double endMs) in _reserved)
        {
            if (endMs > atMs && startMs < atMs + transmitMs)
            {
                transmitMs -= Math.Max(0, startMs - atMs);
                atMs = endMs;
            }
        }

        return atMs + transmitMs;
    }

    private long FirstFreeChance(DeliveryTrace trace, long chance)
    {
        foreach ((double startMs, double endMs) in _reserved)
        {
            double chanceMs = trace.TimeOf(chance);
            chance = startMs <= chanceMs && chanceMs <= endMs ? trace.FirstChanceFrom(Math.BitIncrement(endMs)) : chance;
        }

        return chance;
    }

    // Packets share a chance, and may span several. What a chance has left when the queue is empty is lost.
    private double ByTrace(DeliveryTrace trace, double nowMs, int bytes)
    {
        if (_chance < 0 || trace.TimeOf(_chance) < nowMs)
        {
            _chance = FirstFreeChance(trace, trace.FirstChanceFrom(nowMs));
            _bytesLeftInChance = DeliveryTrace.ChanceBytes;
        }

        for (_bytesLeftInChance -= bytes; _bytesLeftInChance < 0; _chance = FirstFreeChance(trace, _chance + 1))
        {
            _bytesLeftInChance += DeliveryTrace.ChanceBytes;
        }

        return trace.TimeOf(_chance);
    }
}
