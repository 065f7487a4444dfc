using Jscd.Jpeg2000.Transform;

namespace Jscd.Tests.Jpeg2000;

[Trait("Kind", "Kernel")]
public class WaveletTests
{
    // The 9/7 analysis filters as taps from the centre outward, which share nothing with the lifting weights.
    private static readonly double[] LowTaps =
    [
        0.6029490182363579,
        0.2668641184428723,
        -0.07822326652898785,
        -0.01686411844287495,
        0.02674875741080976,
    ];
    private static readonly double[] HighTaps = [1.115087052456994, -0.5912717631142470, -0.05754352622849957, 0.09127176311424948];

    public static TheoryData<int, int> Sizes =>
        new()
        {
            { 1, 1 },
            { 2, 1 },
            { 1, 9 },
            { 3, 2 },
            { 70, 33 },
            { 131, 6 },
            { 19, 301 },
        };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_irreversible_wavelet_matches_plain_convolution_and_inverts(int width, int height)
    {
        var original = Samples(width * height);
        var plane = Array.ConvertAll(original, sample => (float)sample);
        var expected = Plain(original, width, height, (line, i) =>
        {
            var taps = i % 2 == 0 ? LowTaps : HighTaps;
            return Enumerable.Range(1 - taps.Length, (2 * taps.Length) - 1).Sum(k => taps[Math.Abs(k)] * line(i + k));
        });

        Wavelet<float, Irreversible97>.Analyse(plane, width, height, 2);
        Assert.All(expected.Zip(plane), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
        Wavelet<float, Irreversible97>.Synthesise(plane, width, height, 2);
        Assert.All(original.Zip(plane), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_reversible_wavelet_matches_its_equations_and_inverts(int width, int height)
    {
        static double High(Func<int, double> line, int i) => line(i) - Math.Floor((line(i - 1) + line(i + 1)) / 2);
        var original = Samples(width * height);
        var plane = Array.ConvertAll(original, sample => (int)sample);
        var expected = Plain(original, width, height, (line, i) =>
            i % 2 == 1 ? High(line, i) : line(i) + Math.Floor((High(line, i - 1) + High(line, i + 1) + 2) / 4)
        );

        Wavelet<int, Reversible53>.Analyse(plane, width, height, 2);
        Assert.Equal(expected, plane.Select(sample => (double)sample));
        Wavelet<int, Reversible53>.Synthesise(plane, width, height, 2);
        Assert.Equal(original, plane.Select(sample => (double)sample));
    }

    private static double[] Samples(int count)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(-128, 128))];
    }

    private static double[] Plain(double[] original, int width, int height, Func<Func<int, double>, int, double> filter)
    {
        var plane = original.ToArray();
        void Filter(int start, int step, int length)
        {
            var line = Enumerable.Range(0, length).Select(i => plane[start + (i * step)]).ToArray();
            double Mirrored(int i) =>
                i < 0 ? Mirrored(-i)
                : i >= length ? Mirrored((2 * length) - 2 - i)
                : line[i];
            for (var i = 0; length > 1 && i < length; i++)
            {
                plane[start + (((i / 2) + (i % 2 * ((length + 1) / 2))) * step)] = filter(Mirrored, i);
            }
        }

        for (int level = 0, columns = width, rows = height; level < 2; level++, columns = (columns + 1) / 2, rows = (rows + 1) / 2)
        {
            Enumerable.Range(0, columns).ToList().ForEach(x => Filter(x, width, rows));
            Enumerable.Range(0, rows).ToList().ForEach(y => Filter(y * width, 1, columns));
        }

        return plane;
    }
}
