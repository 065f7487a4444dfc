using Jscd.Scenarios.Modes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Jscd.Studies.Modes;

internal readonly record struct WordCount(double EsN0Db, int Words, int Wrong);

/// <summary>The likeliest curve WER = Phi(a + b dB) through some counts, by Fisher scoring. It knows of no error floor.</summary>
internal sealed class Waterfall
{
    private const int Steps = 50;
    private const double Normal95 = 1.96;

    // Keeps a count that is far out in a tail from dividing by zero.
    private const double LargestProbit = 6;

    private readonly double _originDb;
    private readonly Vector<double> _line = Vector<double>.Build.Dense(2);
    private readonly Matrix<double> _covariance = Matrix<double>.Build.Dense(2, 2);

    public Waterfall(IReadOnlyList<WordCount> counts)
    {
        _originDb = counts[0].EsN0Db;
        for (int step = 0; step < Steps; step++)
        {
            Vector<double> score = Vector<double>.Build.Dense(2);
            Matrix<double> information = Matrix<double>.Build.Dense(2, 2);
            foreach ((double esN0Db, int words, int wrong) in counts)
            {
                Vector<double> place = PlaceOf(esN0Db);
                double probit = Math.Clamp(_line * place, -LargestProbit, LargestProbit);
                double rate = Normal.CDF(0, 1, probit);
                double density = Normal.PDF(0, 1, probit);
                double weight = density / (rate * (1 - rate));
                score += (wrong - (words * rate)) * weight * place;
                information += words * density * weight * place.OuterProduct(place);
            }

            _covariance = information.Inverse();
            _line += _covariance * score;
        }
    }

    /// <summary>The interval is by the delta method.</summary>
    public Threshold At(double errorRate)
    {
        double esN0Db = _originDb + ((MeasuredMode.Probit(errorRate) - _line[0]) / _line[1]);
        Vector<double> place = PlaceOf(esN0Db);
        return new Threshold(esN0Db, Normal95 * Math.Sqrt(place * _covariance * place) / Math.Abs(_line[1]));
    }

    private Vector<double> PlaceOf(double esN0Db) => Vector<double>.Build.Dense([1, esN0Db - _originDb]);
}
