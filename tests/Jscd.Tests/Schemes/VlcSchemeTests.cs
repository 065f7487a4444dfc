using System.Globalization;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Schemes;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Vlc;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

public sealed class VlcSchemeTests
{
    private static readonly VlcSettings Defaults = VlcLink.Defaults;

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void On_a_quiet_channel_each_receiver_shows_its_clean_picture_within_the_one_budget(bool isColour, bool isSeparate)
    {
        Picture picture = isColour ? Pictures.Crop(Pictures.Sample("astronaut.png"), 150, 40, 203, 150) : Pictures.Small;
        var link = new VlcLink(Defaults);
        VlcOutcome outcome = link.Send(link.Encode(picture), isSeparate ? Receiver.Separate : Receiver.Joint, ebN0Db: 8);
        IAuditor auditor = link.Scheme.CreateAuditor();
        Assert.Equal(0, Pictures.PeakDifference(auditor.DecodeClean(outcome.Sent), outcome.Rendering!.Picture));
        Assert.InRange(PictureQuality.PsnrDb(picture, outcome.Rendering.Picture), 26, 45);
        Assert.Equal(outcome.Symbols, auditor.ChannelUses(outcome.Sent));
        Assert.InRange(outcome.Symbols, 0.98 * 2 * picture.Format.Pixels, 2 * picture.Format.Pixels);
        Assert.Equal(picture.Format.Pixels, outcome.Rendering.Blocks.Sum(strip => strip.Width * strip.Height));
        Assert.Equal(outcome.Rendering.Blocks.Select(strip => strip.Passes), auditor.Audit(outcome.Sent, outcome.Exchanges).SoundPasses);
        Assert.Equal(isSeparate ? 1 : 2, outcome.Exchanges[^1].Estimate.Iteration);
    }

    [Theory]
    [InlineData(1, 1, 1, 8)]
    [InlineData(1, 1, 3, 16)]
    [InlineData(19, 3, 1, 12)]
    public void Tiny_and_deep_pictures_cross_the_link_in_their_own_format(int width, int height, int channels, int depth)
    {
        Picture picture = Pictures.Noise(width, height, channels, depth, seed: 4);
        var link = new VlcLink(Defaults with { Link = Defaults.Link with { UsesPerPixel = 10_000 } });
        Picture shown = link.Send(link.Encode(picture), Receiver.Joint, ebN0Db: 8).Rendering!.Picture;
        Assert.InRange(Pictures.PeakDifference(picture, shown), 0, 2 * picture.Format.MaxValue / 255);
    }

    [Fact]
    public void The_baseline_is_standard_JPEG_and_the_longer_code_pays_with_a_coarser_quantiser()
    {
        SourceStream stream = new VlcLink(Defaults).Encode(Pictures.Small),
            baseline = stream.For(Receiver.Separate);
        VlcHeaders headers = VlcHeaders.Parse(baseline.Headers, baseline.Data.Length);
        var encoder = new JpegEncoder(Pictures.Small, true, Defaults.RestartMcus);
        Assert.Equal(encoder.Encode(headers.Scale, ScanCodes.Huffman, ScanSyntax.Standard).Scan.Data, baseline.Data);
        Assert.Null(headers.Counts);
        Assert.True(VlcHeaders.Parse(stream.Headers, stream.Data.Length).Scale > headers.Scale);
    }

    [Theory]
    [InlineData(false, 2.5)]
    [InlineData(true, 5)]
    public void Feedback_gains_at_least_3_dB_on_a_whole_picture(bool isFading, double ebN0Db)
    {
        VlcLink link = new(Defaults),
            open = new(Defaults with { Link = Defaults.Link with { HasFeedback = false } });
        double joint = PsnrDb(link, Receiver.Joint);
        Assert.InRange(joint - PsnrDb(link, Receiver.Separate), 3, 30);
        Assert.InRange(joint - PsnrDb(new VlcLink(Defaults with { BaselineRestartMcus = 1 }), Receiver.Separate), 3, 30);
        Assert.InRange(joint - PsnrDb(open, Receiver.Joint), 3, 30);

        double PsnrDb(VlcLink over, Receiver receiver) =>
            PictureQuality.PsnrDb(
                Pictures.Camera,
                over.Send(
                    over.Encode(Pictures.Camera),
                    receiver,
                    ebN0Db,
                    isFading ? ChannelModel.Rayleigh : ChannelModel.Awgn
                ).Rendering!.Picture
            );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_wrong_bit_is_counted_once_and_harms_only_its_interval(bool isSeparate)
    {
        var link = new VlcLink(Defaults);
        SourceStream sent = link.Encode(Pictures.Small).For(isSeparate ? Receiver.Separate : Receiver.Joint);
        byte[] data = [.. sent.Data];
        Bits.Flip(data, VlcHeaders.Parse(sent.Headers, data.Length).Intervals[20].Start);
        var body = new SoftEstimate(new SoftOpening(sent.Headers, data.Length, data, null), []);
        ISourceDecoder decoder = link.Scheme.CreateSourceDecoder();
        decoder.Absorb(body);
        (Picture shown, BlockOutcome[] strips) = decoder.Render()!;
        IAuditor auditor = link.Scheme.CreateAuditor();
        FrameAudit audit = auditor.Audit(sent, [new Exchange(new Estimate(default, 1, body, null), null)]);
        Assert.Equal((1, 1), (audit.BitErrors, audit.WordErrors));
        Assert.Equal(strips.Select((strip, number) => number == 20 ? 0 : strip.Passes), audit.SoundPasses);
        Picture clean = auditor.DecodeClean(sent);
        Assert.Equal([strips[20]], strips.Where(strip => Pictures.PeakDifference(Part(clean, strip), Part(shown, strip)) > 0));

        static Picture Part(Picture picture, BlockOutcome strip) => Pictures.Crop(picture, strip.X, strip.Y, strip.Width, strip.Height);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Pure_noise_gives_a_picture_only_if_the_headers_go_round_it(bool areIdeal)
    {
        HeaderMode headers = areIdeal ? HeaderMode.Ideal : HeaderMode.Protected;
        var link = new VlcLink(
            Defaults with
            {
                RestartMcus = 0,
                BaselineRestartMcus = 0,
                Link = Defaults.Link with { Headers = headers, MaxIterations = 2 },
            }
        );
        VlcOutcome outcome = link.Send(link.Encode(Pictures.Small), Receiver.Joint, ebN0Db: -30);
        FrameAudit audit = link.Scheme.CreateAuditor().Audit(outcome.Sent, outcome.Exchanges);
        Assert.Equal(areIdeal, outcome.Rendering is not null);
        Assert.InRange((double)audit.BitErrors / audit.Bits, 0.35, 0.65);
    }

    [Fact]
    public void Damaged_headers_give_a_picture_or_a_refusal()
    {
        var link = new VlcLink(Defaults with { BitsPerPixel = 4 });
        SourceStream sent = link.Encode(Pictures.Crop(Pictures.Small, 0, 0, 40, 40));
        SoftSegment levels = SoftSegment.Of(0, new float[8 * sent.Data.Length]);
        int refusals = 0;
        for (int bit = 0; bit < 8 * sent.Headers.Length; bit++)
        {
            byte[] headers = [.. sent.Headers];
            Bits.Flip(headers, bit);
            ISourceDecoder decoder = link.Scheme.CreateSourceDecoder();
            Exception? error = Record.Exception(() =>
            {
                decoder.Absorb(new SoftEstimate(new SoftOpening(headers, sent.Data.Length, null, null), [levels]));
                decoder.Render();
            });
            Assert.True(error is null or InvalidInputException, error?.ToString());
            refusals += error is null ? 0 : 1;
        }

        Assert.InRange(refusals, 1, (8 * sent.Headers.Length) - 1);
    }

    [Fact]
    public void A_budget_that_is_too_small_is_refused_with_the_least_that_will_do()
    {
        string message = Assert.Throws<InvalidInputException>(() => EncodeAt(0.01)).Message;
        double least = double.Parse(message.Split(' ')[^1], CultureInfo.InvariantCulture);
        Assert.StartsWith("source.bpp cannot hold", message);
        Assert.NotEmpty(EncodeAt(least).Data);
        Assert.Throws<InvalidInputException>(() => EncodeAt(least - 0.001));

        static SourceStream EncodeAt(double bitsPerPixel) =>
            new VlcLink(Defaults with { BitsPerPixel = bitsPerPixel }).Encode(Pictures.Small);
    }

    [Fact]
    public void A_restart_interval_out_of_range_is_refused()
    {
        var link = new VlcLink(Defaults with { RestartMcus = 65536 });
        Assert.Contains("restart interval", Assert.Throws<InvalidInputException>(() => link.Encode(Pictures.Small)).Message);
    }
}
