namespace Jscd.Channels.Link;

/// <summary>The scenario's <c>link</c> keys, which hocon/reference.conf explains. A null limit is none.</summary>
internal sealed record LinkSettings(
    int PacketBytes,
    double? BitsPerMs = null,
    DeliveryTrace? Trace = null,
    int? QueuePackets = null,
    double DelayMs = 0,
    double JitterMs = 0,
    double Reorder = 0,
    double Duplicate = 0,
    int OverheadBytes = 0,
    bool Interleaves = false,
    double? TimeOutMs = null
)
{
    /// <summary>Whether one frame's packets can wait for another's.</summary>
    public bool HasBottleneck => BitsPerMs is not null || Trace is not null;

    /// <summary>How long after a packet one that was sent before it can still come. A bottleneck keeps jitter from reordering.</summary>
    public double ReorderWindowMs
    {
        get
        {
            if (Reorder > 0)
            {
                return DelayMs + JitterMs;
            }

            return HasBottleneck ? 0 : JitterMs + Math.Min(DelayMs, JitterMs);
        }
    }

    /// <summary>Uniform within the jitter of the delay, and never below 0, as in netem.</summary>
    public static double Jittered(double delayMs, double jitterMs, double share) => Math.Max(0, delayMs + (jitterMs * ((2 * share) - 1)));

    /// <summary>What a packet takes of the rate or the trace. Mahimahi also counts its tunnel's header on each IP packet.</summary>
    public int BytesOnWire(int payloadBytes) =>
        payloadBytes + OverheadBytes + (Trace is not null && OverheadBytes > 0 ? DeliveryTrace.TunnelHeaderBytes : 0);
}
