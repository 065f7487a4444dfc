using Jscd.Actors.Scenarios;
using Jscd.Channels.Link;
using Jscd.Core;

namespace Jscd.Actors.Timing;

internal enum ClockKind
{
    Virtual,
    Real,
}

internal enum Overload
{
    Hold,
    DropOldest,
}

internal enum FeedbackPolicy
{
    Lockstep,
    Async,
}

/// <summary>The link between the two decoders, and how the channel decoder uses it.</summary>
/// <param name="Window">The estimates that may be unanswered while it goes on iterating, plus the one that stops it.</param>
/// <param name="Every">The iterations from one estimate to the next.</param>
/// <param name="DelayMs">One way.</param>
/// <param name="JitterMs">Either side of the delay.</param>
/// <param name="BitsPerMs">Null is no limit.</param>
/// <param name="Loss">The probability that a message is lost, on either leg.</param>
/// <param name="TimeOutMs">Null follows the other values.</param>
internal sealed record FeedbackSettings(
    int Window,
    int Every,
    double DelayMs,
    double JitterMs,
    double? BitsPerMs,
    double Loss,
    double? TimeOutMs
);

/// <summary>The scenario keys that decide when things happen.</summary>
internal sealed record TimingSettings(
    ClockKind Clock,
    double? DeadlineMs,
    Overload Overload,
    int FramesInFlight,
    CostModel Costs,
    FeedbackSettings Feedback,
    LinkSettings Link,
    ulong Seed
)
{
    /// <summary>
    /// Whether a frame's picture can depend on the frames before it. If not, frames may be decoded anywhere, and timed afterwards.
    /// </summary>
    public bool FramesInteract =>
        Clock == ClockKind.Real
        || DeadlineMs is not null
        || Overload != Overload.Hold
        || Link.HasBottleneck
        || Feedback.Window > 1
        || Feedback.Loss > 0;

    public static TimingSettings Of(Scenario scenario, LinkFiles files)
    {
        string trace = scenario.Get(Keys.Trace);
        if (trace != Keys.NoFile && scenario.Get(Keys.LinkRate) is not null)
        {
            throw new InvalidInputException("link.rate and link.trace both give the link's rate; set only one");
        }

        var link = new LinkSettings(
            scenario.Get(Keys.LinkPacketBytes),
            scenario.Get(Keys.LinkRate) / 1000,
            trace == Keys.NoFile
                ? null
                : new DeliveryTrace(trace == BuiltIn.LteTrace ? BuiltIn.Text($"{trace}.trace") : files.ReadText(Keys.Trace), trace),
            scenario.Get(Keys.Queue),
            scenario.Get(Keys.LinkDelay),
            scenario.Get(Keys.LinkJitter),
            scenario.Get(Keys.Reorder),
            scenario.Get(Keys.Duplicate)
        );
        var feedback = new FeedbackSettings(
            scenario.Get(Keys.Policy) == FeedbackPolicy.Async ? scenario.Get(Keys.Window) : 1,
            scenario.Get(Keys.Every),
            scenario.Get(Keys.FeedbackDelay),
            scenario.Get(Keys.FeedbackJitter),
            scenario.Get(Keys.FeedbackRate) / 1000,
            scenario.Get(Keys.FeedbackLoss),
            scenario.Get(Keys.TimeOut)
        );
        return new TimingSettings(
            scenario.Get(Keys.Clock),
            scenario.Get(Keys.Deadline),
            scenario.Get(Keys.Overload),
            scenario.Get(Keys.FramesInFlight),
            CostModel.Of(scenario),
            feedback,
            link,
            scenario.Get(Keys.Seed)
        );
    }
}
