using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Jscd.Actors.Measurement;

/// <summary>95% confidence intervals.</summary>
internal static class Confidence
{
    private const double Tail = 0.025;

    /// <summary>The standard errors in half the width, where their size is known.</summary>
    public static double NormalFactor { get; } = Normal.InvCDF(0, 1, 1 - Tail);

    /// <summary>The same where it is estimated.</summary>
    public static double StudentFactor(double freedom) => StudentT.InvCDF(0, 1, freedom, 1 - Tail);

    /// <summary>Half the width of Student's interval for a mean. One sample says nothing of the spread, and gives null.</summary>
    public static double? HalfWidth(IEnumerable<double> samples) => HalfWidth(new RunningStatistics(samples));

    public static double? HalfWidth(RunningStatistics samples) =>
        samples.Count < 2 ? null : StudentFactor(samples.Count - 1) * samples.StandardDeviation / Math.Sqrt(samples.Count);

    /// <summary>Clopper and Pearson's exact interval for the rate of independent errors, as its two ends.</summary>
    public static double[] Binomial(double errors, double trials) =>
        [
            errors <= 0 ? 0 : BetaQuantile(errors, trials - errors + 1, Tail),
            errors >= trials ? 1 : BetaQuantile(errors + 1, trials - errors, 1 - Tail),
        ];

    /// <summary>The interval for a rate of errors that come in bursts, from each frame's share of errors.</summary>
    /// <remarks>It is the exact interval for as many independent trials as would give the variance seen.</remarks>
    /// <param name="shares">Errors over trials, in each frame.</param>
    /// <param name="trials">In all frames together.</param>
    /// <param name="units">The things that fail independently. It counts only where the spread says nothing, as with no errors.</param>
    /// <param name="worstShare">The most errors that a failed unit is taken to have, as a share of its trials.</param>
    /// <param name="leastHalfWidth">Of the mean share, where the frames are not independent.</param>
    public static double[] Bursty(RunningStatistics shares, double trials, double units, double worstShare, double leastHalfWidth = 0)
    {
        double rate = shares.Mean;
        if (rate == 0)
        {
            return [0, Binomial(0, units)[1] * Math.Max(worstShare, units / Math.Max(units, trials))];
        }

        // Student's interval sets the spread, so that a few frames do not claim to know it well.
        double standardError = Math.Max(HalfWidth(shares) ?? 0, leastHalfWidth) / NormalFactor;
        double effective = standardError > 0 && rate < 1 ? Math.Min(trials, rate * (1 - rate) / Math.Pow(standardError, 2)) : units;
        return Binomial(rate * effective, effective);
    }

    /// <summary>Widens the interval for a rate of errors to what it would be if each fade were one trial, that fails or does not.</summary>
    /// <remarks>A run within a few fades shows little spread, and says as little of the fades that it has not met.</remarks>
    /// <param name="seen">The interval from the spread between frames.</param>
    /// <param name="shares">Errors over trials, in each frame.</param>
    /// <param name="fades">That the frames span.</param>
    /// <param name="worstShare">The errors in a fade that fails, as a share of its trials.</param>
    public static double[] AcrossFades(double[] seen, RunningStatistics shares, double fades, double worstShare)
    {
        double failedShare = Math.Max(worstShare, shares.Mean);
        double[] ends = Binomial(fades * shares.Mean / failedShare, fades);
        return [Math.Min(seen[0], failedShare * ends[0]), Math.Max(seen[1], failedShare * ends[1])];
    }

    // Bisects on the logarithm, since the rates of interest span many decades.
    private static double BetaQuantile(double a, double b, double probability)
    {
        // The library's incomplete beta function stops short for large counts, where the distribution is all but normal.
        if (Math.Min(a, b) > 1000)
        {
            var beta = new Beta(a, b);
            return Normal.InvCDF(beta.Mean, beta.StdDev, probability);
        }

        (double low, double high) = (-100, 0);
        while (high - low > 1e-9)
        {
            double middle = (low + high) / 2;
            (low, high) = SpecialFunctions.BetaRegularized(a, b, Math.Exp(middle)) < probability ? (middle, high) : (low, middle);
        }

        return Math.Exp(high);
    }
}
