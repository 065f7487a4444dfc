namespace Jscd.Studies.ErrorRates;

/// <summary>Finds where a measured curve passes a level, between the first two neighbouring points that lie on either side of it.</summary>
internal static class Crossing
{
    /// <summary>For a falling error rate, by a straight line in its logarithm. Points with no errors are left out.</summary>
    public static double? OfRate(IEnumerable<(double X, double Rate)> curve, double rate) =>
        OfRising(curve.Where(point => point.Rate > 0).Select(point => (point.X, -Math.Log(point.Rate))), -Math.Log(rate));

    public static double? OfRising(IEnumerable<(double X, double Y)> curve, double level)
    {
        (double X, double Y)[] points = [.. curve.OrderBy(point => point.X)];
        return (
            from pair in points.Zip(points.Skip(1))
            where pair.First.Y <= level && level < pair.Second.Y
            select (double?)double.Lerp(pair.First.X, pair.Second.X, (level - pair.First.Y) / (pair.Second.Y - pair.First.Y))
        ).FirstOrDefault();
    }
}
