namespace Jscd.Channels.Link;

internal sealed record BottleneckState(double[] DeparturesMs, long Chance, int BytesLeftInChance, double FreeAtMs);

/// <summary>A drop-tail queue in front of a link of a fixed rate, or of one that follows a trace.</summary>
internal sealed class Bottleneck(LinkSettings link)
{
    private Queue<double> _departuresMs = [];
    private long _chance = -1;
    private int _bytesLeftInChance;

    /// <summary>When all that it has taken will have left.</summary>
    public double FreeAtMs { get; private set; }

    public BottleneckState State
    {
        get => new([.. _departuresMs], _chance, _bytesLeftInChance, FreeAtMs);
        set
        {
            _departuresMs = new Queue<double>(value.DeparturesMs);
            _chance = value.Chance;
            _bytesLeftInChance = value.BytesLeftInChance;
            FreeAtMs = value.FreeAtMs;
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

        FreeAtMs = link.Trace is { } trace ? ByTrace(trace, nowMs, bytes) : Math.Max(nowMs, FreeAtMs) + (8 * bytes / link.BitsPerMs ?? 0);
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

    // Packets share a chance, and may span several. What a chance has left when the queue is empty is lost.
    private double ByTrace(DeliveryTrace trace, double nowMs, int bytes)
    {
        if (_chance < 0 || trace.TimeOf(_chance) < nowMs)
        {
            (_chance, _bytesLeftInChance) = (trace.FirstChanceFrom(nowMs), DeliveryTrace.ChanceBytes);
        }

        for (_bytesLeftInChance -= bytes; _bytesLeftInChance < 0; _chance++)
        {
            _bytesLeftInChance += DeliveryTrace.ChanceBytes;
        }

        return trace.TimeOf(_chance);
    }
}
