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
    double Duplicate = 0
)
{
    /// <summary>Whether one frame's packets can wait for another's.</summary>
    public bool HasBottleneck => BitsPerMs is not null || Trace is not null;

    /// <summary>Uniform within the jitter of the delay, and never below 0, as in netem.</summary>
    public static double Jittered(double delayMs, double jitterMs, double share) => Math.Max(0, delayMs + (jitterMs * ((2 * share) - 1)));
}
