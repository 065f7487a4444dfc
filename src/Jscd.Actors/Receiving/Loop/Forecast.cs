using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>The steps of the loop whose times a receiver keeps track of.</summary>
internal enum LoopStep
{
    /// <summary>From the verdicts in hand to the next estimate.</summary>
    Iterate,

    /// <summary>An iteration that gives no estimate.</summary>
    IterateUnaided,
    Judge,

    /// <summary>The last estimate's time at the head of its leg, without the delay.</summary>
    HandOver,

    /// <summary>From the last estimate to the picture.</summary>
    Finish,

    /// <summary>No step, but the time that work which can be left out takes for each millisecond that it is priced at.</summary>
    Pace,
}

internal sealed record ForecastState(double?[] LongestMs, double BitsPerMs);

/// <summary>How long one receiver's next steps should take, so that a frame can leave the loop in time for its deadline.</summary>
/// <remarks>It starts from the cost model, and then goes by the longest of the recent steps.</remarks>
internal sealed class Forecast(CostModel costs, bool isReal, ForecastState? sofar = null)
{
    // What a long step still counts for after each later one.
    private const double Memory = 0.98;

    // A real finish is long when other frames crowd it, and comes only once a frame. At the rate above, one crowd would cost seconds.
    private const double MemoryOfRealFinish = 0.85;
    private const double Margin = 1.25;
    private const double WakeUpMs = 2;

    // The default costs stand for a core twice as fast as a usual one.
    private const double FirstRealPace = 2;
    private const double MostShareKeptForConcealing = 0.2;

    private readonly double?[] _longestMs = [.. sofar?.LongestMs ?? new double?[Enum.GetValues<LoopStep>().Length]];
    private double _bitsPerMs = sofar?.BitsPerMs ?? 1 / costs.Ms(Chore.Iterate, 1);

    public ForecastState State => new([.. _longestMs], _bitsPerMs);

    private double Pace => isReal ? _longestMs[(int)LoopStep.Pace] ?? FirstRealPace : 1;

    /// <summary>
    /// The least time in which a frame can be decoded at all, with room to spare. The link stops waiting for packets that early.
    /// </summary>
    public static double LeastMs(CostModel costs, FeedbackSettings feedback, PictureFormat format, long channelBits)
    {
        double openMs = costs.Ms(Chore.Open, channelBits) + costs.Ms(Chore.Iterate, channelBits);
        double workMs = openMs + DecodeMs(costs, channelBits) + costs.Ms(Chore.Render, format.Pixels);
        return (2 * workMs) + new Forecast(costs, isReal: false).HandOverMs(feedback, channelBits);
    }

    /// <summary>The time that is kept back from a frame's deadline to conceal it. None is, if that would take much from decoding.</summary>
    public static double ConcealReserveMs(CostModel costs, Ticket ticket, TimingSettings timing)
    {
        double ms = Margin * (timing.Clock == ClockKind.Real ? FirstRealPace : 1) * costs.Ms(Chore.Conceal, ticket.Format.Pixels);
        return !ticket.IsTrial && ms <= MostShareKeptForConcealing * timing.DeadlineMs ? ms : 0;
    }

    /// <summary>The time of work that can be left out.</summary>
    public double OptionalMs(Chore chore, double amount) => Pace * costs.Ms(chore, amount);

    /// <summary>Learns from a step of the source decoder. Work that can be left out must not lengthen the forecast of every frame.</summary>
    public void Learn(LoopStep step, double tookMs, Work[] work)
    {
        double optionalMs = costs.Ms(work.Where(piece => piece.Chore is Chore.Conceal or Chore.Model));
        Learn(step, optionalMs > 0 ? tookMs * (1 - (optionalMs / costs.Ms(work))) : tookMs);
        if (isReal)
        {
            // It falls while such work is left out, or one pause of the machine would end that work for good.
            double pace = optionalMs > 0 ? tookMs / costs.Ms(work) : 1;
            _longestMs[(int)LoopStep.Pace] = Math.Clamp(pace, Memory * Pace, 2 * Pace);
        }
    }

    public double IterateMs(long channelBits) => Expected(LoopStep.Iterate, costs.Ms(Chore.Iterate, channelBits));

    public double UnaidedMs(long channelBits) => Expected(LoopStep.IterateUnaided, costs.Ms(Chore.Iterate, channelBits));

    public double JudgeMs(long channelBits) => Expected(LoopStep.Judge, DecodeMs(costs, channelBits));

    public double HandOverMs(FeedbackSettings feedback, long channelBits) =>
        feedback.HandOver == HandOver.Free
            ? 0
            : feedback.DelayMs + feedback.JitterMs + Expected(LoopStep.HandOver, channelBits / feedback.BitsPerMs ?? 0);

    public double FinishMs(PictureFormat format, long channelBits)
    {
        double modelledMs = DecodeMs(costs, channelBits) + costs.Ms(Chore.Render, format.Pixels);
        return (isReal ? WakeUpMs : 0) + Math.Max(Expected(LoopStep.Finish, 0), Margin * modelledMs);
    }

    public long WorkBitsIn(double ms) => ms <= 0 ? 0 : (long)Math.Min(ms * _bitsPerMs / Margin, long.MaxValue / 2);

    public void Learn(LoopStep step, double tookMs)
    {
        double memory = isReal && step == LoopStep.Finish ? MemoryOfRealFinish : Memory;
        _longestMs[(int)step] = Math.Max(tookMs, memory * _longestMs[(int)step] ?? 0);
    }

    /// <remarks>A real step on a few words is mostly waiting, and says nothing of the speed of a long one.</remarks>
    public void LearnSpeed(double workBits, double tookMs, long channelBits)
    {
        if (workBits > (isReal ? channelBits / 2 : 0) && tookMs > 0)
        {
            _bitsPerMs = Math.Min(workBits / tookMs, _bitsPerMs / Memory);
        }
    }

    /// <summary>
    /// After a frame that there seemed no time for. Without this, one long step could keep all later frames from being tried.
    /// </summary>
    public void Relax()
    {
        foreach (ref double? ms in _longestMs.AsSpan())
        {
            ms /= 2;
        }
    }

    private static double DecodeMs(CostModel costs, long bits) => Math.Max(costs.Ms(Chore.Decode, bits), costs.Ms(Chore.Search, bits));

    private double Expected(LoopStep step, double untilKnownMs) => Margin * (_longestMs[(int)step] ?? untilKnownMs);
}
