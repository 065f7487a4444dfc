using Jscd.Actors.Measurement;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.RateControl;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg2000;

public class CodingOnDemandTests
{
    private static readonly Dictionary<string, Func<Picture>> Kinds = new()
    {
        ["natural"] = () => Pictures.Small,
        ["colour"] = () => Pictures.Crop(Pictures.Sample("astronaut.png"), 150, 60, 151, 133),
        ["smooth"] = () => Pictures.Make(160, 160, 1, 8, (x, y, _) => (int)(128 + (100 * Math.Sin(x / 30.0) * Math.Cos(y / 41.0)))),
        ["noisy"] = () => Pictures.Noise(130, 127, 1, 12, 1),
        ["two-level noise"] = () => Map(Pictures.Noise(128, 128, 1, 8, 2), (_, _, sample) => sample % 2 * 255),
        ["faint stripes"] = () => Map(Pictures.Small, (x, _, sample) => Math.Min(255, sample + (x % 2 * 4))),
        ["half chequered"] = () => Map(Pictures.Noise(128, 128, 1, 8, 3), (x, y, sample) => x < 64 ? sample : 120 + ((x + y) % 2 * 6)),
        ["flat"] = () => Pictures.Make(64, 64, 1, 8, (_, _, _) => 128),
        ["tiny"] = () => Pictures.Noise(17, 3, 3, 16, 4),
    };

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(KindNames))]
    [Trait("Kind", "Kernel")]
    public void Coding_on_demand_gives_the_codestream_that_coding_every_pass_does(string kind)
    {
        var picture = Kinds[kind]();
        foreach (var (codeblock, layers, levels) in ((int, int, int)[])[(32, 1, 5), (64, 1, 5), (16, 3, 3), (32, 1, 0)])
        {
            var options = new Jpeg2000Options
            {
                CodeblockSize = codeblock,
                Layers = layers,
                Levels = levels,
            };
            using var reference = new CodedPicture(picture, options);
            reference.CodeEveryPass();
            foreach (var rate in (double[])[0.1, 0.5, 1, 4, 30])
            {
                // The headers of a tiny picture need room too.
                var budget = new ByteBudget(rate + (1600.0 / picture.Format.Pixels), picture.Format.Pixels);
                Assert.Equal(reference.Write(budget), Jpeg2000Encoder.Encode(picture, options, budget));
            }
        }
    }

    [Fact]
    public void Budgets_in_any_order_give_what_each_gives_alone()
    {
        var options = new Jpeg2000Options();
        using var coded = new CodedPicture(Pictures.Small, options);
        foreach (var rate in (double[])[0.5, 0.52, 0.48, 3, 0.1])
        {
            var budget = new ByteBudget(rate, Pictures.Small.Format.Pixels);
            Assert.Equal(Jpeg2000Encoder.Encode(Pictures.Small, options, budget), coded.Write(budget));
        }
    }

    [Fact]
    public void Neither_the_frames_before_nor_other_cores_change_a_codestream()
    {
        var (options, memory) = (new Jpeg2000Options { CodeblockSize = 16 }, new SlopeMemory());
        foreach (var (kind, rate) in ((string, double)[])[("natural", 4), ("natural", 4), ("colour", 0.3), ("noisy", 1), ("natural", 2)])
        {
            var picture = Kinds[kind]();
            var budget = new ByteBudget(rate, picture.Format.Pixels);
            var alone = Jpeg2000Encoder.Encode(picture, options, budget);
            var decoded = Jpeg2000Decoder.Decode(alone).Picture;
            using var shift = Cores.Working();
            Assert.Equal(alone, Jpeg2000Encoder.Encode(picture, options, budget, memory));
            Assert.Equal(Meter.Hash(decoded), Meter.Hash(Jpeg2000Decoder.Decode(alone).Picture));
        }

        Assert.True(double.IsFinite(memory.Expected));
    }

    [Fact]
    public void At_a_low_rate_most_passes_are_never_coded()
    {
        using var coded = new CodedPicture(Pictures.Camera, new Jpeg2000Options());
        coded.Write(new ByteBudget(0.25, Pictures.Camera.Format.Pixels));
        var needed = coded.PassesCoded;
        coded.CodeEveryPass();
        Assert.InRange(needed, 1, coded.PassesCoded / 2);
    }

    [Fact]
    public void The_quality_curve_counts_the_passes_that_were_never_coded()
    {
        using CodedPicture onDemand = new(Pictures.Small, new Jpeg2000Options()),
            whole = new(Pictures.Small, new Jpeg2000Options());
        var first = onDemand.WriteWithCurve(new ByteBudget(0.25, Pictures.Small.Format.Pixels)).Curve;
        var (codestream, all) = whole.WriteWithCurve(null);
        Assert.Equal(all.PsnrDb[0], first.PsnrDb[0]);

        // With every pass counted off, only the quantiser's own error is left.
        Assert.Equal(10 * Math.Log10(255.0 * 255 * 12), all.PsnrDbAt(codestream.Length), 0.001);
    }

    private static Picture Map(Picture grey, Func<int, int, int, int> change) =>
        Pictures.Make(grey.Width, grey.Height, 1, 8, (x, y, _) => change(x, y, grey.GetPlane(0)[(y * grey.Width) + x]));
}
