using Jscd.Rtp.Receiving;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios;

/// <summary>The values of <c>rtp.colour</c>.</summary>
internal enum FullColour
{
    Rgb,
    Ycbcr,
}

/// <summary>The values of <c>relay.return</c>.</summary>
internal enum ReturnLink
{
    Delay,
    Same,
}

/// <summary>The keys of a sender that sets its own budgets, and those of the commands that use real packets.</summary>
internal static class RtpKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<bool> Adapt = Group.Transmission("sender.adapt", Switch);
    public static readonly ScenarioKey<double?> SenderRate = Group.Transmission("sender.rate", Quantities.Rate.Or("unset"));
    public static readonly ScenarioKey<int> LeastBytes = Group.Transmission("sender.least-bytes", Whole(100, 100_000_000));

    public static readonly ScenarioKey<bool?> Headers = Group.Transmission("link.rtp", Switch.Or("auto"));
    public static readonly ScenarioKey<bool> Control = Group.Transmission("rtp.control", Switch);
    public static readonly ScenarioKey<double> WarmUp = Group.Receiver("rtp.warm-up", Quantities.Duration);
    public static readonly ScenarioKey<double?> Pace = Group.Transmission("rtp.pace", Quantities.Rate.Or("unlimited"));
    public static readonly ScenarioKey<double?> JitterBuffer = Group.Receiver("rtp.jitter-buffer", Quantities.Duration.Or("auto"));
    public static readonly ScenarioKey<CaptureTime> CaptureTime = Group.Receiver("rtp.capture-time", Choice<CaptureTime>());
    public static readonly ScenarioKey<FullColour> Colour = Group.Receiver("rtp.colour", Choice<FullColour>());

    public static readonly ScenarioKey<ReturnLink> Return = Group.Transmission("relay.return", Choice<ReturnLink>());

    public static IReadOnlyList<ScenarioKey> All => Group.All;
}
