using System.Runtime.Intrinsics;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Modelling;
using Jscd.Jpeg2000.Search;
using Jscd.Schemes.Ldpc.Model;
using Jscd.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Jscd.Tests.Memory;

public class ModelTests
{
    [Theory]
    [InlineData(4, 30, 23)]
    [InlineData(32, 125, 91)]
    [InlineData(64, 256, 256)]
    public void The_cursor_follows_every_true_pass_to_its_end(int codeblock, int width, int height)
    {
        // Lossless noise has enough bytes for carries into 0xFF.
        var options = new Jpeg2000Options
        {
            Lossless = true,
            CodeblockSize = codeblock,
            Levels = 2,
        };
        SplitCodestream stream = Encode(Pictures.Noise(width, height, 1, 8, seed: 3), options);
        SavedShare(stream, []);
        Assert.True(codeblock < 64 || stream.PassData.Zip(stream.PassData.Skip(1)).Any(pair => pair is (0xFF, >= 0x80)));
    }

    [Fact]
    public void The_model_saves_bits_on_a_picture_that_it_never_saw_and_many_more_with_the_one_before()
    {
        SplitCodestream stream = Encode(Pans.Frame(2));
        Assert.InRange(SavedShare(stream, []), 0.04, 0.2);
        Assert.InRange(SavedShare(stream, [Pans.Decoded(1), Pans.Decoded(0)]), 0.25, 0.8);
    }

    [Fact]
    public void The_cursor_and_the_real_decoder_agree_on_which_bytes_are_a_pass()
    {
        SplitCodestream stream = Encode(Pans.Frame(0));
        var random = new Random(5);
        int valid = 0;
        Walk(stream, [], (start, bytes, planes) =>
        {
            for (int trial = 0; trial < 20 && bytes.Length > 0; trial++)
            {
                byte[] changed = [.. bytes];
                Bits.Flip(changed, random.Next(8 * changed.Length));
                bool isValid = new PassStart().TryFollow(start, changed, planes, default);
                bool hasMarker = changed.Zip(changed.Skip(1)).Any(pair => pair is (0xFF, > 0x8F));
                Assert.True(hasMarker || isValid == (ScoreOf(start, changed) is not null));
                valid += isValid ? 1 : 0;
            }
        });
        Assert.InRange(valid, 10, 1000);
    }

    [Fact]
    public void Opinions_mend_wrong_bits_and_are_seldom_wrong_when_they_are_firm()
    {
        SplitCodestream stream = Encode(Pans.Frame(2));
        var random = new Random(7);
        int[] signs = [.. Enumerable.Range(0, 8 * stream.PassData.Length).Select(bit => 1 - (2 * Bits.At(stream.PassData, bit)))];

        // An LLR has a variance of twice its mean. These are wrong 7% of the time.
        sbyte[] soft = Array.ConvertAll(signs, sign => SoftBits.Of((4.5f * sign) + (3 * (float)Normal.Sample(random, 0, 1))));
        using var search = new FrameSearch(IndexOf(stream), soft, [Pans.Decoded(1), Pans.Decoded(0)]);
        for (int round = 0; round < 4; round++)
        {
            search.Run(long.MaxValue / 1024);
        }

        int Wrong(Func<int, int> value) => signs.Where((sign, bit) => sign * value(bit) < 0).Count();
        Assert.InRange(Wrong(bit => soft[bit] + search.Opinions[bit]), 0, Wrong(bit => soft[bit]) / 2);
        int firm = search.Opinions.Count(opinion => Math.Abs(opinion) == SoftBits.Vouched);
        Assert.InRange(firm, signs.Length / 3, signs.Length);
        Assert.InRange(Wrong(bit => search.Opinions[bit] / SoftBits.Vouched), 0, firm / 200);
    }

    [Fact]
    public unsafe void The_network_is_the_plain_sum_over_its_weights()
    {
        var random = new Random(9);
        double[] values = [.. Enumerable.Range(0, Network.Inputs).Select(_ => random.NextDouble() - 0.5)];
        Vector256<float>* units = stackalloc Vector256<float>[Network.Units];
        for (int input = 0; input < values.Length; input++)
        {
            units[input] = Vector256<float>.Zero.WithElement(5, (float)values[input]);
        }

        Network.Temporal.Run(units);
        float[] weights = Network.Temporal.Weights;
        foreach (int width in new[] { Network.FirstHidden, Network.SecondHidden, Network.Outputs })
        {
            double Sum(int unit) => values.Append(1).Select((value, input) => value * weights[(input * width) + unit]).Sum();
            double[] next = [.. Enumerable.Range(0, width).Select(unit => width == Network.Outputs ? Sum(unit) : Math.Max(0, Sum(unit)))];
            weights = weights[((values.Length + 1) * width)..];
            values = next;
        }

        for (int output = 0; output < Network.Outputs; output++)
        {
            Assert.Equal(values[output], units[Network.FirstOutput + output][5], 1e-3);
        }
    }

    [Fact]
    public void Soft_changes_carry_only_what_differs()
    {
        sbyte[] sent = [0, 5, -3, 0, 0, 0, 0, 0, 9, 1];
        sbyte[] held = [.. sent];
        sbyte[] now = [0, -127, -3, 0, 0, 0, 0, 0, 9, 0];
        var changes = SoftChanges.Between(sent, now);
        changes.ApplyTo(held);
        Assert.Equal(2, changes.Values.Length);
        Assert.Equal([now, now], [sent, held]);
        Assert.Empty(SoftChanges.Between(sent, now).Mask);
    }

    private static SplitCodestream Encode(Picture picture, Jpeg2000Options? options = null) =>
        SplitCodestream.Of(Jpeg2000Encoder.Encode(picture, options ?? new Jpeg2000Options()));

    private static CodestreamIndex IndexOf(SplitCodestream stream) => CodestreamIndex.OfHeaders(stream.Headers, stream.PassData.Length);

    // Null if the bytes are no pass.
    private static float? ScoreOf(PassStart start, byte[] bytes)
    {
        var cursor = new PassCursor(start, 0);
        long moves = 0;
        for (int bit = 0; bit < 8 * bytes.Length; bit++)
        {
            cursor.Advance(start, ref moves);
            cursor.Mq.Feed((uint)Bits.At(bytes, bit));
        }

        cursor.Mq.End();
        return cursor.Advance(start, ref moves) && cursor.Mq.EndsPredictably ? cursor.Score : null;
    }

    private static double SavedShare(SplitCodestream stream, Picture[] before)
    {
        double nats = 0;
        Walk(stream, before, (start, bytes, _) => nats -= Assert.NotNull(ScoreOf(start, bytes)));
        return 1 - (nats / Math.Log(2) / (8 * stream.PassData.Length));
    }

    // Visits each true pass, with nothing known of the other blocks.
    private static void Walk(SplitCodestream stream, Picture[] before, Action<PassStart, byte[], int> visit)
    {
        CodestreamIndex index = IndexOf(stream);
        var checker = new PassChecker(index, stream.PassData);
        using var evidence = new FrameEvidence(index, before);
        evidence.Refresh(mayPredict: true);
        var inputs = new PlaneInputs();
        foreach (Chunk pass in index.Chunks)
        {
            inputs.Open(evidence, pass.Block);
            var plane = new PassStart();
            plane.CopyFrom(checker.Check(pass.Block).After(PassStart.FirstOfPlane(pass.FirstPass)), inputs.Block.Shape, pass);
            inputs.StartPlane(plane.Decoded);
            plane.BeginPlane(new PlaneOdds());
            plane.Odds.Compute(inputs, evidence.IsTemporal ? Network.Temporal : Network.Spatial);
            var start = new PassStart();
            start.CopyFrom(checker.Check(pass.Block).After(pass.FirstPass), inputs.Block.Shape, pass);
            start.ContinuePlane(plane);
            visit(start, stream.PassData[pass.Offset..pass.End], index.PlanesOf(pass.Block));
        }
    }
}
