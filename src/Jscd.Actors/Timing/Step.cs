namespace Jscd.Actors.Timing;

/// <summary>The places where a frame spends time. These names are JSON fields and trace tracks.</summary>
internal static class Places
{
    public const string Source = "source";
    public const string Encoder = "encoder";
    public const string Packetizer = "packetizer";
    public const string Channel = "channel";
    public const string ChannelDecoder = "channel-decoder";
    public const string EstimateLink = "estimate-link";
    public const string SourceDecoder = "source-decoder";
    public const string VerdictLink = "verdict-link";
    public const string ReturnPath = "return-path";
    public const string Meter = "meter";

    public static string[] Timed { get; } =
    [Source, Encoder, Packetizer, Channel, ChannelDecoder, EstimateLink, SourceDecoder, VerdictLink, ReturnPath];
}

/// <summary>One message's stay at one place. What is neither work nor delay is waiting.</summary>
/// <param name="Place">One of <see cref="Places"/>.</param>
/// <param name="ReadyMs">When it came there.</param>
/// <param name="WorkMs">The time for which it had the place to itself.</param>
/// <param name="DelayMs">Time in flight after that, which keeps nothing else waiting.</param>
/// <param name="EndMs">When it left.</param>
/// <param name="Round">In the loop, the number that an estimate shares with its verdict.</param>
/// <param name="IsLost">Whether it never came out.</param>
/// <param name="IsUnderWay">Whether it had not come out when its frame ended.</param>
internal readonly record struct Step(
    string Place,
    double ReadyMs,
    double WorkMs = 0,
    double DelayMs = 0,
    double EndMs = 0,
    int Round = 0,
    bool IsLost = false,
    bool IsUnderWay = false
)
{
    public double ServiceMs => WorkMs + DelayMs;

    public double WaitingMs => Math.Max(0, EndMs - ReadyMs - ServiceMs);
}
