using MathNet.Numerics.Statistics;

namespace Jscd.Actors.Measurement;

/// <summary>One figure of each frame, in their order and in bounded memory, for an interval that allows for correlation.</summary>
internal sealed class Series
{
    private const int MostBatches = 1024;

    // Student's t is so wide with fewer that the interval would say nothing.
    private const double LeastFreedom = 3;

    private readonly List<double> _batchMeans = [];
    private double _openSum;
    private int _openCount;
    private int _batchLength = 1;

    public RunningStatistics Statistics { get; } = new();

    public void Add(double value)
    {
        Statistics.Push(value);
        _openSum += value;
        if (++_openCount < _batchLength)
        {
            return;
        }

        _batchMeans.Add(_openSum / _batchLength);
        _openSum = 0;
        _openCount = 0;
        if (_batchMeans.Count == MostBatches)
        {
            double[] pairs = [.. _batchMeans.Chunk(2).Select(pair => pair.Average())];
            _batchMeans.Clear();
            _batchMeans.AddRange(pairs);
            _batchLength *= 2;
        }
    }

    /// <summary>From Geyer's (1992) initial positive sequence of autocovariances.</summary>
    /// <returns>Half the width of the mean's 95% interval, and the frames for which a rise or a fall tends to last.</returns>
    public (double HalfWidth, double SpellFrames) Correlated()
    {
        int count = _batchMeans.Count;
        if (count < 2)
        {
            return (0, 0);
        }

        double mean = _batchMeans.Average();
        double[] deviations = [.. _batchMeans.Select(value => value - mean)];
        double Covariance(int lag) => Enumerable.Range(lag, count - lag).Sum(at => deviations[at] * deviations[at - lag]) / count;
        double variance = Covariance(0);
        double sum = variance + (2 * Math.Max(0, Covariance(1)));
        int lags = 3;
        for (int lag = 2; lag + 1 < count / 2 && Covariance(lag) + Covariance(lag + 1) is > 0 and var pair; lag += 2)
        {
            sum += 2 * pair;
            lags += 4;
        }

        // Deviations from the run's own mean hide a share of the sum, which is that of the lags that it spans.
        double ofMean = Math.Min(sum / Math.Max(1, count - lags), variance * count / (count - 1));
        double halfWidth = Confidence.StudentFactor(Math.Max(LeastFreedom, (double)count / lags)) * Math.Sqrt(ofMean);
        double inflation = Statistics.PopulationVariance > 0 ? sum * _batchLength / Statistics.PopulationVariance : 1;
        return (halfWidth, (1 + inflation) / 2);
    }
}
