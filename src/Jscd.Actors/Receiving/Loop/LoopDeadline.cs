using Jscd.Imaging;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>Works back from a frame's deadline to what there is still time for. With no deadline, there is time for everything.</summary>
internal sealed class LoopDeadline
{
    // The forecast has a margin, some of which goes to a last estimate that is a little late.
    private const double LeastShareOfFinish = 0.9;

    // Any fewer, and the time that is left for iterating could be next to nothing.
    private const int RoundTripsGivenUp = 2;

    // With twice the symbols, a codeword needs only a few.
    private const int IterationsAfterResend = 5;

    private const int IterationsAfterModel = 2;

    // A round may run a little over, and the next should have some time too.
    private const double ShareOfSpareForModel = 0.6;

    private readonly Forecast _forecast;
    private readonly FeedbackSettings _feedback;
    private readonly double _finishByMs;
    private readonly double _concealByMs;

    public LoopDeadline(
        double deadlineMs,
        Forecast forecast,
        FeedbackSettings feedback,
        PictureFormat format,
        long channelBits,
        double reserveMs
    )
    {
        _forecast = forecast;
        _feedback = feedback;
        ChannelBits = channelBits;
        double finishMs = forecast.FinishMs(format, channelBits);
        _finishByMs = deadlineMs - finishMs - reserveMs;
        LastCallMs = _finishByMs - forecast.HandOverMs(feedback, channelBits);
        LastStartMs = LastCallMs + reserveMs;
        GiveUpMs = deadlineMs - (LeastShareOfFinish * finishMs) - reserveMs;
        _concealByMs = deadlineMs - (LeastShareOfFinish * finishMs) - forecast.OptionalMs(Chore.Conceal, format.Pixels);
    }

    public long ChannelBits { get; }

    /// <summary>When a frame can no longer be begun, even if it goes without concealment.</summary>
    public double LastStartMs { get; }

    /// <summary>When the channel decoder must send its last estimate.</summary>
    public double LastCallMs { get; }

    /// <summary>When the source decoder must do without that estimate.</summary>
    public double GiveUpMs { get; }

    /// <summary>When a retransmission must have come, for the decoder to make anything of it.</summary>
    public double ResentByMs => LastCallMs - _forecast.IterateMs(ChannelBits);

    /// <summary>When it should have come, for the decoder to finish.</summary>
    public double ResentInGoodTimeMs => LastCallMs - (IterationsAfterResend * (_forecast.IterateMs(ChannelBits) + RoundTripMs(0)));

    public bool AllowsIterating(double nowMs) => nowMs + _forecast.IterateMs(ChannelBits) <= LastCallMs;

    public bool AllowsIteratingUnaided(double nowMs, double mostMs) =>
        nowMs + Math.Min(mostMs, _forecast.UnaidedMs(ChannelBits)) <= LastCallMs;

    public bool AllowsConcealing(double nowMs) => nowMs <= _concealByMs;

    /// <summary>The steps that a model may take for a verdict, so that the code still has time to make use of it.</summary>
    public long ModelSteps(double nowMs)
    {
        double spareMs = LastCallMs - nowMs - (IterationsAfterModel * (_forecast.IterateMs(ChannelBits) + RoundTripMs(0)));
        double steps = ShareOfSpareForModel * spareMs / _forecast.OptionalMs(Chore.Model, 1);
        return spareMs <= 0 ? 0 : (long)Math.Min(steps, long.MaxValue / 1024);
    }

    public bool AllowsJudging(double nowMs) => nowMs + _forecast.JudgeMs(ChannelBits) <= _finishByMs;

    /// <summary>Whether an estimate that is begun now would have its verdict in time to be used.</summary>
    public bool AllowsAsking(double nowMs, double transmitMs) =>
        AllowsIterating(nowMs + _forecast.IterateMs(ChannelBits) + RoundTripMs(transmitMs));

    /// <summary>Whether even the quickest verdict on an estimate would be in time.</summary>
    public bool CouldAnswer(double askedMs) => askedMs + (2 * Math.Max(0, _feedback.DelayMs - _feedback.JitterMs)) <= LastCallMs;

    public double RoundTripMs(double transmitMs) =>
        (2 * (_feedback.DelayMs + _feedback.JitterMs + transmitMs)) + _forecast.JudgeMs(ChannelBits);

    /// <summary>When to stop waiting for verdicts: as late as lets the iterations that are left be made, and only near the end.</summary>
    public double HurryAtMs(int iterationsLeft, double transmitMs) =>
        LastCallMs - Math.Min(iterationsLeft * _forecast.UnaidedMs(ChannelBits), RoundTripsGivenUp * RoundTripMs(transmitMs));

    public long WorkBitsLeft(double nowMs, double stopAtMs) => _forecast.WorkBitsIn(Math.Min(LastCallMs, stopAtMs) - nowMs);
}
