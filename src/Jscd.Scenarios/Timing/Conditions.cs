namespace Jscd.Scenarios.Timing;

/// <summary>What replaces the scenario's own values for one frame. Null leaves a value as it is.</summary>
/// <param name="EbN0Db">Has no effect on a channel that only loses packets.</param>
/// <param name="Loss">The mean packet loss on any channel, except that on the bsc channel it is the probability of a flip.</param>
/// <param name="FeedbackDelayMs">One way.</param>
/// <param name="Coding">The frame's own budget and code.</param>
/// <param name="LinkDelayMs">One way. Only a relay's can change.</param>
internal sealed record Conditions(
    double? EbN0Db = null,
    double? Loss = null,
    double? FeedbackDelayMs = null,
    Coding? Coding = null,
    double? LinkDelayMs = null
)
{
    /// <summary>Loses exactly this many packets of each matrix or frame, in place of any other loss.</summary>
    public int? LostPackets { get; init; }

    public static Conditions Unchanged { get; } = new();

    public Conditions Over(Conditions other) =>
        new(
            EbN0Db ?? other.EbN0Db,
            Loss ?? other.Loss,
            FeedbackDelayMs ?? other.FeedbackDelayMs,
            Coding ?? other.Coding,
            LinkDelayMs ?? other.LinkDelayMs
        )
        {
            LostPackets = Loss is null ? LostPackets ?? other.LostPackets : null,
        };

    public FeedbackSettings Over(FeedbackSettings feedback) => feedback with { DelayMs = FeedbackDelayMs ?? feedback.DelayMs };
}
