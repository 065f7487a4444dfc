using Jscd.Scenarios;

namespace Jscd.Actors.Measurement;

/// <summary>The 95% intervals of means over a run's frames, given what ties those frames together.</summary>
/// <param name="link">That they were sent over.</param>
/// <param name="packets">In all.</param>
/// <param name="spanMs">From when the first frame was due until the last was.</param>
internal sealed class FrameIntervals(RunDescription link, long packets, double spanMs = 0)
{
    // A run that saw no failure cannot rule out this many in a run. One that saw few may have been as lucky.
    private const double UnseenFailures = 3;

    /// <summary>How much the share of the run that bursts take varies from run to run, whether or not this one saw any.</summary>
    private double BurstDeviation => packets > 0 ? link.Channel.Bursts?.BadShareDeviation(packets) ?? 0 : 0;

    /// <summary>The fades that the run spans, where they run on from frame to frame.</summary>
    private double? Fades => 1 + (spanMs / link.Channel.FadeMs);

    /// <summary>Half the width for a mean in dB. One frame says nothing of the spread, and gives null.</summary>
    /// <param name="scores">Of each frame.</param>
    /// <param name="linkShare">The part of each that another seed could change.</param>
    /// <param name="failureDb">The most that one frame can change by.</param>
    /// <param name="outageDb">What a frame changes by when a burst takes it whole.</param>
    public double? HalfWidthDb(Series scores, Series linkShare, double failureDb, double outageDb)
    {
        double? independent = Confidence.HalfWidth(scores.Statistics);
        if (independent is null || !link.ScoresAreCorrelated)
        {
            return independent;
        }

        (double seen, double spellFrames) = linkShare.Correlated();
        double spellDb = spellFrames * (linkShare.Statistics.Maximum - linkShare.Statistics.Minimum);
        double worstDb = Math.Max(spellDb, link.Input.AreTrials && link.Channel.Bursts is null ? 0 : failureDb);

        // A deep fade that the run missed would have taken all the frames that it spans.
        double missedShare = Fades is { } fades ? Math.Min(1, UnseenFailures / Math.Min(scores.Statistics.Count, fades)) : 0;
        double measured = double.Hypot(seen, Math.Max(UnseenFailures * worstDb / scores.Statistics.Count, missedShare * failureDb));
        return Math.Max(independent.Value, Math.Max(measured, Confidence.NormalFactor * BurstDeviation * outageDb));
    }

    /// <summary>The two ends for a rate of errors. The parameters are those of <see cref="Confidence.Bursty"/>.</summary>
    public double[] ErrorRate(Series shares, double trials, double units, double worstShare)
    {
        if (!link.ScoresAreCorrelated)
        {
            return Confidence.Bursty(shares.Statistics, trials, units, worstShare);
        }

        double fromBursts = Confidence.NormalFactor * BurstDeviation * worstShare;
        double cycles = link.Channel.Bursts is { } chain ? Math.Max(1, packets * (chain.GoodToBad + chain.BadToGood) / 2) : units;
        double halfWidth = Math.Max(shares.Correlated().HalfWidth, fromBursts);
        double[] seen = Confidence.Bursty(shares.Statistics, trials, Math.Min(units, cycles), worstShare, halfWidth);
        return Fades is { } fades ? Confidence.AcrossFades(seen, shares.Statistics, fades, worstShare) : seen;
    }
}
