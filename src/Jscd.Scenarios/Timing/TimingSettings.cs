using Jscd.Actors;
using Jscd.Channels.Link;
using Jscd.Core;
using Jscd.Rtp;
using Jscd.Rtp.Payloads;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes.Ldpc;

namespace Jscd.Scenarios.Timing;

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

internal enum AdmitRule
{
    Auto,
    InTime,
    All,
}

internal enum FeedbackPolicy
{
    Lockstep,
    Async,
}

internal enum HandOver
{
    Sent,
    Free,
}

/// <summary>The link between the two decoders, and how the channel decoder uses it.</summary>
/// <param name="Window">The estimates that may be unanswered while it goes on iterating, plus the one that stops it.</param>
/// <param name="Every">The iterations from one estimate to the next.</param>
/// <param name="QuietIterations">Those that come before all that, and give no estimate.</param>
/// <param name="DelayMs">One way.</param>
/// <param name="JitterMs">Either side of the delay.</param>
/// <param name="BitsPerMs">Null is no limit.</param>
/// <param name="Loss">The probability that a message is lost, on either leg.</param>
/// <param name="TimeOutMs">Null follows the other values.</param>
/// <param name="HandOver">Whether a frame's last estimate crosses the link like any other.</param>
/// <param name="Hurries">Whether the channel decoder stops waiting for verdicts as a deadline nears.</param>
internal sealed record FeedbackSettings(
    int Window,
    int Every,
    int QuietIterations,
    double DelayMs,
    double JitterMs,
    double? BitsPerMs,
    double Loss,
    double? TimeOutMs,
    HandOver HandOver,
    bool Hurries
);

/// <summary>The return path.</summary>
/// <param name="Rounds">The most requests that a receiver makes for one frame.</param>
/// <param name="DelayMs">From the receiver back to the sender.</param>
internal sealed record RetransmitSettings(int Rounds, double DelayMs);

/// <summary>The scenario keys that decide when things happen. There is a cost model for each receiver.</summary>
internal sealed record TimingSettings(
    ClockKind Clock,
    double? DeadlineMs,
    Overload Overload,
    int FramesInFlight,
    CostModel[] Costs,
    double? Cores,
    FeedbackSettings Feedback,
    LinkSettings Link,
    RetransmitSettings Retransmit,
    ulong Seed
)
{
    /// <summary>Whether a receiver needs each frame's picture before it can begin the next.</summary>
    public bool DecodesInTurn { get; init; }

    /// <summary>Never <see cref="AdmitRule.Auto"/>.</summary>
    public AdmitRule Admits { get; init; } = AdmitRule.All;

    /// <summary>Whether a frame that could not finish in time is given up before any work is spent on it.</summary>
    public bool TurnsFramesAway => Admits == AdmitRule.InTime && DeadlineMs is not null;

    /// <summary>Null unless the sender sets each frame's budget.</summary>
    public SenderSettings? Sender { get; init; }

    /// <summary>
    /// Whether a frame's picture can depend on the frames before it. If not, frames may be decoded anywhere, and timed afterwards.
    /// </summary>
    public bool FramesInteract =>
        Clock == ClockKind.Real
        || DeadlineMs is not null
        || Overload != Overload.Hold
        || Link.HasBottleneck
        || Sender is not null
        || Feedback.Window > 1
        || Feedback.Loss > 0
        || DecodesInTurn;

    public static TimingSettings Of(Scenario scenario, ScenarioFiles files)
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
            scenario.Get(Keys.Duplicate),
            scenario.Get(Keys.OverheadBytes) + RtpBytesOf(scenario),
            scenario.Get(Keys.Interleave),
            scenario.Get(Keys.LinkTimeOut)
        );
        var feedback = new FeedbackSettings(
            scenario.Get(Keys.Policy) == FeedbackPolicy.Async ? scenario.Get(Keys.Window) : 1,
            scenario.Get(Keys.Every),
            ISchemeSetup.Of(scenario) is LdpcSetup ? scenario.Get(LdpcKeys.QuietIterations) : 0,
            scenario.Get(Keys.FeedbackDelay),
            scenario.Get(Keys.FeedbackJitter),
            scenario.Get(Keys.FeedbackRate) / 1000,
            scenario.Get(Keys.FeedbackLoss),
            scenario.Get(Keys.TimeOut),
            scenario.Get(Keys.HandOver),
            scenario.Get(Keys.Hurry)
        );
        return new TimingSettings(
            scenario.Get(Keys.Clock),
            scenario.Get(Keys.Deadline),
            scenario.Get(Keys.Overload),
            scenario.Get(Keys.FramesInFlight),
            CostsOf(scenario, files),
            CoresOf(scenario),
            feedback,
            link,
            new RetransmitSettings(scenario.Get(Keys.RetransmitRounds), scenario.Get(Keys.RetransmitDelay) ?? link.DelayMs),
            scenario.Get(Keys.Seed)
        )
        {
            Admits = AdmitRuleOf(scenario),
        };
    }

    public static CostModel[] CostsOf(Scenario scenario, ScenarioFiles files) =>
        [CostsOf(scenario, files, scenario.Get(Keys.Rule) != FeedbackRule.None), CostsOf(scenario, files, hasFeedback: false)];

    // A scenario from before this rule has no cost.cores-per-stage, and so repeats.
    private static AdmitRule AdmitRuleOf(Scenario scenario) =>
        scenario.Get(Keys.Admit) switch
        {
            AdmitRule.Auto when scenario.Get(Keys.Clock) == ClockKind.Real || scenario.Get(CostKeys.CoresPerStage) is not null =>
                AdmitRule.InTime,
            AdmitRule.Auto => AdmitRule.All,
            var chosen => chosen,
        };

    // The clock counts in stages that work at their rates, and each of those may take more than one core.
    private static double? CoresOf(Scenario scenario) =>
        scenario.Get(CostKeys.Cores) / (scenario.Get(Keys.ShareCores) ? scenario.Get(CostKeys.CoresPerStage) ?? 1 : 1);

    private static int RtpBytesOf(Scenario scenario)
    {
        ISchemeSetup scheme = ISchemeSetup.Of(scenario);
        return scenario.Get(RtpKeys.Headers) ?? scheme is PlainSetup ? RtpHeader.Bytes + (scheme is UlpSetup ? UlpHeader.Bytes : 0) : 0;
    }

    private static CostModel CostsOf(Scenario scenario, ScenarioFiles files, bool hasFeedback)
    {
        ISchemeSetup scheme = ISchemeSetup.Of(scenario);
        Tariff carry = new(Chore.Carry, scheme.MakesPackets ? CostKeys.Packets : CostKeys.Noise);
        Tariff[] conceal = MemoryKeys.Conceals(scenario) ? [new(Chore.Conceal, CostKeys.Conceal)] : [];
        return new CostModel(
            scenario,
            [.. scheme.Tariffs(scenario, files, hasFeedback), .. conceal, carry, new(Chore.Score, CostKeys.Meter)]
        );
    }
}
