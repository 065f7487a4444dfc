using Jscd.Scenarios;

namespace Jscd.Actors.Measurement;

/// <summary>The 95% intervals of means over a run's frames, given what ties those frames together.</summary>
/// <param name="link">That they were sent over.</param>
/// <param name="packets">In all.</param>
internal sealed class FrameIntervals(LinkDescription link, long packets)
{
    // A run that saw no failure cannot rule out this many in a run. One that saw few may have been as lucky.
    private const double UnseenFailures = 3;

    /// <summary>How much the share of the run that bursts take varies from run to run, whether or not this one saw any.</summary>
    private double BurstDeviation => packets > 0 ? link.Channel.Bursts?.BadShareDeviation(packets) ?? 0 : 0;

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
        double worstDb = Math.Max(spellDb, link.Input.IsStill && link.Channel.Bursts is null ? 0 : failureDb);
        double measured = double.Hypot(seen, UnseenFailures * worstDb / scores.Statistics.Count);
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
        return Confidence.Bursty(shares.Statistics, trials, Math.Min(units, cycles), worstShare, halfWidth);
    }
}
