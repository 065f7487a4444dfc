using Jscd.Actors.Measurement;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Jscd.Tests.Actors;

public class ConfidenceTests
{
    [Theory]
    [InlineData(1, 20)]
    [InlineData(100, 1000)]
    [InlineData(900, 1_000_000)]
    [InlineData(999, 2000)]
    [InlineData(5000, 20_000)]
    public void Each_end_of_the_exact_interval_leaves_a_tail_of_one_in_forty(int errors, int trials)
    {
        var ends = Confidence.Binomial(errors, trials);
        double AtMost(int count, double rate) => Enumerable.Range(0, count + 1).Sum(k => Binomial.PMF(rate, trials, k));
        Assert.Equal(0.025, 1 - AtMost(errors - 1, ends[0]), 0.001);
        Assert.Equal(0.025, AtMost(errors, ends[1]), 0.001);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(1e12)]
    public void No_errors_give_an_upper_bound(double trials) =>
        Assert.Equal(1, Confidence.Binomial(0, trials)[1] / -double.ExpM1(Math.Log(0.025) / trials), 0.01);

    [Theory]
    [InlineData(0.005, 200)]
    [InlineData(0.03, 200)]
    [InlineData(0.5, 200)]
    [InlineData(1, 3)]
    public void The_interval_for_bursts_covers_the_true_rate_at_least_93_times_in_100(double failureRate, int frames)
    {
        var random = new Random(1);
        var covered = Enumerable
            .Range(0, 1000)
            .Count(_ =>
            {
                var shares = Enumerable
                    .Range(0, frames)
                    .Select(_ => random.NextDouble() < failureRate ? Normal.Sample(random, 0.02, 0.005) : 0);
                var ends = Confidence.Bursty(new RunningStatistics(shares), frames * 250_000, frames, worstShare: 0.04);
                return ends[0] <= 0.02 * failureRate && 0.02 * failureRate <= ends[1];
            });
        Assert.InRange(covered, 930, 1000);
    }
}
