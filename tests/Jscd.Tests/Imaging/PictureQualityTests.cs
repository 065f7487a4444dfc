using Jscd.Imaging;
using Jscd.Tests.Support;

namespace Jscd.Tests.Imaging;

[Trait("Kind", "Kernel")]
public class PictureQualityTests
{
    [Theory]
    [InlineData(61, 23, 3, 8)]
    [InlineData(281, 14, 3, 8)]
    [InlineData(40, 7, 1, 16)]
    [InlineData(1, 1, 1, 8)]
    public void Both_measures_match_their_plain_formulas(int width, int height, int channels, int depth)
    {
        var left = Pictures.Noise(width, height, channels, depth, seed: 1);
        var noise = Pictures.Noise(width, height, channels, depth, seed: 2);
        var right = Pictures.Make(width, height, channels, depth, (x, y, c) =>
            (left.GetPlane(c)[(y * width) + x] + noise.GetPlane(c)[(y * width) + x]) / 2
        );
        var peak = (1 << depth) - 1.0;
        var planes = Enumerable.Range(0, channels).Select(c => (X: Scaled(left, c, peak), Y: Scaled(right, c, peak))).ToArray();

        var meanSquare = planes.SelectMany(plane => plane.X.Zip(plane.Y, (a, b) => (a - b) * (a - b))).Average();
        Assert.Equal(-10 * Math.Log10(meanSquare), PictureQuality.PsnrDb(left, right), 1e-9);
        Assert.Equal(planes.Average(plane => PlainSsim(plane.X, plane.Y, width, height)), PictureQuality.Ssim(left, right), 1e-5);
    }

    [Fact]
    public void Identical_pictures_score_finitely()
    {
        Assert.Equal(100, PictureQuality.PsnrDb(Pictures.Small, Pictures.Small));
        Assert.Equal(1, PictureQuality.Ssim(Pictures.Small, Pictures.Small), 1e-6);
    }

    private static double[] Scaled(Picture picture, int channel, double peak) =>
        [.. picture.GetPlane(channel).ToArray().Select(sample => sample / peak)];

    private static double PlainSsim(double[] x, double[] y, int width, int height)
    {
        int across = Math.Min(11, width),
            down = Math.Min(11, height);
        var window = (
            from v in Enumerable.Range(0, down)
            from u in Enumerable.Range(0, across)
            select (
                Offset: (v * width) + u,
                Weight: Math.Exp(-(Math.Pow(u - ((across - 1) / 2.0), 2) + Math.Pow(v - ((down - 1) / 2.0), 2)) / 4.5)
            )
        ).ToArray();
        return (
            from top in Enumerable.Range(0, height - down + 1)
            from left in Enumerable.Range(0, width - across + 1)
            select (top * width) + left
        ).Average(corner =>
        {
            double Mean(Func<int, double> value) =>
                window.Sum(tap => tap.Weight * value(corner + tap.Offset)) / window.Sum(tap => tap.Weight);
            double mx = Mean(i => x[i]),
                my = Mean(i => y[i]);
            return ((2 * mx * my) + 1e-4)
                / ((mx * mx) + (my * my) + 1e-4)
                * ((2 * Mean(i => (x[i] - mx) * (y[i] - my))) + 9e-4)
                / (Mean(i => Math.Pow(x[i] - mx, 2) + Math.Pow(y[i] - my, 2)) + 9e-4);
        });
    }
}
