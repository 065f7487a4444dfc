using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Studies.Results;

namespace Jscd.Studies.Papers;

/// <summary>One receiver's results at one of a paper's settings, with its gain over no feedback in each frame.</summary>
internal sealed record Contender(ReceiverSummary Summary, ReceiverScore[] Frames, double[] GainsDb)
{
    public string Psnr => Figures.WithInterval(Summary.PsnrDb, Summary.PsnrCi95Db);

    public string Gain => Figures.WithInterval(GainsDb.Average(), Confidence.HalfWidth(GainsDb));

    public string Ber => Figures.Rate(Summary.Ber, Summary.BerCi95);

    public double PercentWorse => GainsDb.Average(gain => gain < 0 ? 100 : 0);

    public double WordsInThousand(Func<ReceiverScore, int> count) =>
        1000.0 * Frames.Sum(count) / Math.Max(1, Frames.Sum(frame => frame.DecodedWords));

    public Mark PsnrAt(double x) => Mark.Around(x, Summary.PsnrDb!.Value, Summary.PsnrCi95Db);

    /// <summary>The cumulative distribution, as the corners of its steps.</summary>
    public IEnumerable<Mark> GainDistribution()
    {
        foreach ((int rank, double gain) in GainsDb.Order().Index().Where(frame => !double.IsNaN(frame.Item)))
        {
            yield return new Mark(gain, (double)rank / GainsDb.Length);
            yield return new Mark(gain, (rank + 1.0) / GainsDb.Length);
        }
    }
}
