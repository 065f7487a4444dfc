using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Memory;
using Jscd.Tests.Support;

namespace Jscd.Tests.Memory;

public class ConcealerTests
{
    [Theory]
    [InlineData("grey", false)]
    [InlineData("grey", true)]
    [InlineData("rgb", false)]
    [InlineData("rgb", true)]
    [InlineData("420", false)]
    [InlineData("deep", false)]
    public void Lost_passes_are_filled_from_a_picture_that_has_moved(string kind, bool isLossless)
    {
        Picture Frame(int left, int top)
        {
            Picture rgb = Pictures.Crop(Pictures.Sample("astronaut.png"), left, top, 125, 91);
            ushort[] Half(int channel) => [.. rgb.GetPlane(channel).ToArray().Where((_, i) => i % 125 % 2 == 0 && i / 125 % 2 == 0)];
            return kind switch
            {
                "grey" => Pictures.Crop(Pictures.Camera, left, top, 125, 91),
                "deep" => Pictures.Make(125, 91, 1, 12, (x, y, _) => 16 * rgb.GetPlane(1)[(125 * y) + x]),
                "420" => new Picture(new PictureFormat(125, 91, 3, 8, Chroma.YCbCr420), [rgb.GetPlane(1).ToArray(), Half(0), Half(2)]),
                _ => rgb,
            };
        }

        Picture sent = Frame(165, 83);
        (Concealer concealer, PassChecker checker, _) = Damage(sent, isLossless);
        Picture concealed = concealer.Conceal(checker.Check, Frame(160, 80))!.As(sent.Format)!;
        Assert.InRange(PictureQuality.PsnrDb(sent, concealed) - PictureQuality.PsnrDb(sent, checker.Render().As(sent.Format)!), 5, 30);
    }

    [Fact]
    public void A_cut_is_left_as_it_arrived()
    {
        (Concealer concealer, PassChecker checker, _) = Damage(Pans.Frame(0));
        Assert.Null(concealer.Conceal(checker.Check, Pans.OtherScene(0)));
    }

    [Fact]
    public void A_whole_frame_or_a_picture_of_another_size_is_not_used()
    {
        (Concealer concealer, _, CodestreamIndex index) = Damage(Pans.Frame(1));
        Assert.True(concealer.CanUse(Pans.Frame(0)));
        Assert.False(concealer.CanUse(Pictures.Small));
        Assert.False(new Concealer(index, index.PassesOf).CanUse(Pans.Frame(0)));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 37)]
    [InlineData(33, 3)]
    public void A_tiny_picture_can_be_concealed(int width, int height)
    {
        Picture sent = Pictures.Noise(width, height, 3, 8, seed: 1);
        (_, PassChecker checker, CodestreamIndex index) = Damage(sent, isLossless: true);
        Assert.Equal(sent.Format, new Concealer(index, _ => 0).Conceal(checker.Check, sent)!.Format);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Every_coefficient_lies_in_the_range_that_its_passes_leave(int dropped)
    {
        Picture sent = Pans.Frame(0);
        (byte[] headers, byte[] data) = SplitCodestream.Of(Jpeg2000Encoder.Encode(sent, new Jpeg2000Options { BitsPerPixel = 2 }));
        var index = CodestreamIndex.OfHeaders(headers, data.Length);
        var checker = new PassChecker(index, data);
        using var lender = new PlaneLender();
        var transform = new FrameTransform(index.Layout);
        var known = new KnownRanges(transform, lender);
        foreach (int block in Enumerable.Range(0, index.Layout.Blocks.Count).Where(block => index.PassesOf(block) > dropped))
        {
            checker.Check(block).RewindTo(index.PassesOf(block) - dropped);
            known.Set(index, block, checker.Check(block).Decoded);
        }

        FloatPlane truth = transform.ComponentsOf(sent, lender)[0];
        transform.Analyse(truth, transform.Levels);
        float[] shares =
        [
            .. truth.Samples.ToArray().Select((value, i) => Math.Abs(value - known.Middles[0].Array[i]) / known.Reaches[0].Array[i]),
        ];
        Assert.InRange(shares.Max(), 0.99, 1.001);
        Assert.Equal(0, Pictures.PeakDifference(checker.Render(), transform.Synthesise(known.Middles)));
    }

    [Fact]
    public void The_warp_is_the_plain_sum_over_its_kernel()
    {
        using var lender = new PlaneLender();
        FloatPlane source = lender.Zeros(21, 13);
        FloatPlane target = lender.ZerosLike(source);
        Pictures.Noise(21, 13, 1, 8, seed: 2).GetPlane(0).ToArray().Select(sample => (float)sample).ToArray().CopyTo(source.Samples);
        var motion = new MotionField(21, 13);
        Array.Fill(motion.X, 1.25f);
        Array.Fill(motion.Y, -2.5f);
        new Warper(source, 1, 1, lender).Warp(motion, target);
        for (int i = 0; i < 21 * 13; i++)
        {
            float fromX = Math.Min((i % 21) + 1.25f, 20);
            float fromY = Math.Max((i / 21) - 2.5f, 0);
            IEnumerable<float> terms =
                from y in Enumerable.Range(-3, 19)
                from x in Enumerable.Range(-3, 27)
                select Warper.Kernel(x - fromX) * Warper.Kernel(y - fromY) * source.Row(Math.Clamp(y, 0, 12))[Math.Clamp(x, 0, 20)];
            Assert.Equal(terms.Sum(), target.Array[i], 0.01);
        }
    }

    // Every third block keeps only its first pass.
    private static (Concealer, PassChecker, CodestreamIndex) Damage(Picture sent, bool isLossless = false)
    {
        var options = new Jpeg2000Options
        {
            BitsPerPixel = 3,
            Lossless = isLossless,
            CodeblockSize = 16,
        };
        (byte[] headers, byte[] data) = SplitCodestream.Of(Jpeg2000Encoder.Encode(sent, options));
        var index = CodestreamIndex.OfHeaders(headers, data.Length);
        var checker = new PassChecker(index, data);
        foreach (int block in Enumerable.Range(0, index.Layout.Blocks.Count).Where(block => block % 3 == 1 && index.PassesOf(block) > 0))
        {
            checker.Check(block).RewindTo(1);
        }

        return (new Concealer(index, checker.ValidPasses), checker, index);
    }
}
