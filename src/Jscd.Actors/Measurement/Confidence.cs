using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Jscd.Actors.Measurement;

/// <summary>95% confidence intervals.</summary>
internal static class Confidence
{
    /// <summary>Half the width of Student's interval for a mean. One sample says nothing of the spread, and gives null.</summary>
    public static double? HalfWidth(IEnumerable<double> samples)
    {
        var running = new RunningStatistics(samples);
        return running.Count < 2 ? null : StudentT.InvCDF(0, 1, running.Count - 1, 0.975) * running.StandardDeviation / Math.Sqrt(running.Count);
    }
}
