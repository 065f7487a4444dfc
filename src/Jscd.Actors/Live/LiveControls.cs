using System.Collections.Immutable;
using Jscd.Actors.Timing;

namespace Jscd.Actors.Live;

/// <summary>What replaces the scenario's own values for one frame. Null leaves a value as it is.</summary>
/// <param name="EbN0Db">Has no effect on a channel that only loses packets.</param>
/// <param name="Loss">The mean packet loss on any channel, except that on the bsc channel it is the probability of a flip.</param>
/// <param name="FeedbackDelayMs">One way.</param>
internal sealed record Conditions(double? EbN0Db = null, double? Loss = null, double? FeedbackDelayMs = null)
{
    public static Conditions Unchanged { get; } = new();

    public Conditions Over(Conditions other) => new(EbN0Db ?? other.EbN0Db, Loss ?? other.Loss, FeedbackDelayMs ?? other.FeedbackDelayMs);

    public FeedbackSettings Over(FeedbackSettings feedback) => feedback with { DelayMs = FeedbackDelayMs ?? feedback.DelayMs };
}

/// <summary>Lets another thread change a running link. Each frame takes the values as it enters.</summary>
internal sealed class LiveControls
{
    private Conditions _current = Conditions.Unchanged;

    public Conditions Current => Volatile.Read(ref _current);

    /// <summary>Keeps what the change leaves null.</summary>
    public void Change(Conditions change) => ImmutableInterlocked.Update(ref _current, change.Over);
}
