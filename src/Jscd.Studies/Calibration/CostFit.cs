using Jscd.Scenarios;

namespace Jscd.Studies.Calibration;

/// <summary>One step's time, with the units of work that it did under each rate key.</summary>
internal sealed record CostSample((ScenarioKey<double?> Rate, double Units)[] Work, double TookMs, double Weight);

/// <summary>Finds the milliseconds a unit under each rate key that best explain timed steps, most of which mix kinds of work.</summary>
/// <remarks>
/// This is the multiplicative update of Richardson and Lucy. No cost can go below 0, the steps' total comes out right, and kinds
/// that only ever come together keep the ratio that they started with.
/// </remarks>
internal static class CostFit
{
    private const int Updates = 300;

    public static double PredictedMs(CostSample sample, Dictionary<ScenarioKey<double?>, double> msEach) =>
        sample.Work.Sum(work => work.Units * msEach[work.Rate]);

    /// <param name="samples">Each has some work.</param>
    /// <param name="start">A first guess above 0, for every key that they use.</param>
    public static Dictionary<ScenarioKey<double?>, double> Of(CostSample[] samples, Func<ScenarioKey<double?>, double> start)
    {
        ScenarioKey<double?>[] keys = [.. samples.SelectMany(sample => sample.Work).Select(work => work.Rate).Distinct()];
        (int Key, double Units)[][] rows =
        [
            .. samples.Select(sample => Array.ConvertAll(sample.Work, work => (Array.IndexOf(keys, work.Rate), work.Units))),
        ];
        double[] msEach = Array.ConvertAll(keys, key => start(key));
        for (int update = 0; update < Updates; update++)
        {
            double[] scaled = new double[keys.Length];
            double[] all = new double[keys.Length];
            foreach (((int Key, double Units)[] row, CostSample sample) in rows.Zip(samples))
            {
                double ratio = sample.TookMs / row.Sum(work => work.Units * msEach[work.Key]);
                foreach ((int key, double units) in row)
                {
                    scaled[key] += sample.Weight * units * ratio;
                    all[key] += sample.Weight * units;
                }
            }

            msEach = [.. msEach.Select((ms, key) => ms * scaled[key] / all[key])];
        }

        return keys.Zip(msEach).ToDictionary();
    }
}
