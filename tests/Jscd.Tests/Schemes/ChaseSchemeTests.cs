using Jscd.Channels;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Chase;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

public class ChaseSchemeTests
{
    private static readonly ChaseSettings Ideal = ChaseLink.Paper with { Source = ChaseLink.Paper.Source with { CodeblockSize = 32 } };
    private static readonly ChaseSettings Protected = Ideal with { Link = Ideal.Link with { Headers = HeaderMode.Protected } };

    [Theory]
    [InlineData(32, 1, 4, 1.0)]
    [InlineData(4, 1, 1, 1.0)]
    [InlineData(16, 4, 3, 1.0)]
    [InlineData(64, 1, int.MaxValue, 0.2)]
    public void A_clean_channel_gives_the_clean_picture_within_the_budget(int codeblock, int layers, int groupSize, double bpp)
    {
        var source = Protected.Source with { CodeblockSize = codeblock, Layers = layers, BitsPerPixel = bpp };
        var link = new ChaseLink(Protected with { Source = source, Rule = Protected.Rule with { GroupSize = groupSize } }, Pictures.Small);
        var auditor = link.Scheme.CreateAuditor();
        foreach (var receiver in Enum.GetValues<Receiver>())
        {
            var reception = link.Transmit(200, receiver: receiver);
            var (exchanges, rendering) = link.Decode(reception);

            Assert.Equal(auditor.ChannelUses(link.Sent), reception.Llrs.Length);
            Assert.InRange(reception.Llrs.Length, 0.95 * 2 * bpp * 192 * 192, 2 * bpp * 192 * 192);
            Assert.Equal(0, Pictures.PeakDifference(auditor.DecodeClean(link.Sent), rendering!.Picture));
            Assert.Equal(0, auditor.Audit(link.Sent, exchanges).BitErrors);
            Assert.Equal((1, 0), (exchanges[^1].Estimate.Iteration, exchanges[^1].Estimate.Final!.FailedWords));
        }
    }

    [Fact]
    public void Ideal_headers_are_charged_and_uses_per_pixel_set_the_budget()
    {
        var link = new ChaseLink(Ideal with { Link = Ideal.Link with { UsesPerPixel = 1.5 } }, Pictures.Small);
        long uses = link.Scheme.CreateAuditor().ChannelUses(link.Sent);

        Assert.Equal(link.Transmit(10).Llrs.Length + (16 * link.Sent.Headers.Length), uses);
        Assert.InRange(uses, 1.45 * 192 * 192, 1.5 * 192 * 192);
    }

    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, 5.5)]
    public void Iterating_beats_one_search_and_the_separate_receiver(bool fades, double ebN0Db)
    {
        var model = fades ? ChannelModel.Rayleigh : ChannelModel.Awgn;
        var link = new ChaseLink(Protected, Pictures.Small);
        var once = new ChaseLink(Protected with { Link = Protected.Link with { MaxIterations = 1 } }, Pictures.Small);
        double joint = MeanPsnrDb(link, Pictures.Small, ebN0Db, Receiver.Joint, model);

        Assert.True(joint > MeanPsnrDb(once, Pictures.Small, ebN0Db, Receiver.Joint, model) + 1);
        Assert.True(joint > MeanPsnrDb(link, Pictures.Small, ebN0Db, Receiver.Separate, model) + 3);
    }

    [Fact]
    public void Messages_leave_out_settled_segments_and_the_trail_ends_at_the_picture()
    {
        var link = new ChaseLink(Ideal, Pictures.Small);
        var (exchanges, rendering) = link.Decode(link.Transmit(3.3));
        var report = exchanges[^1].Estimate.Final!;
        HashSet<int> settled = [];
        foreach (var (estimate, verdict) in exchanges)
        {
            Assert.DoesNotContain(((SoftEstimate)estimate.Body).Segments, segment => settled.Contains(segment.Segment));
            settled.UnionWith(((SoftVerdict?)verdict?.Body)?.Settled ?? []);
        }

        var replay = link.Scheme.CreateSourceDecoder();
        Array.ForEach(report.Trail, replay.Absorb);
        Assert.Equal(0, Pictures.PeakDifference(rendering!.Picture, replay.Render()!.Picture));
        Assert.Equal((1, report.Trail.Length), (report.Iterations.Min(), report.Iterations.Max()));
        Assert.True(report.Trail.Length > 1);
        Assert.Equal(report.Iterations.Length - settled.Count, report.FailedWords);
    }

    [Fact]
    public void Decoding_goes_on_when_a_verdict_comes_late()
    {
        var link = new ChaseLink(Ideal, Pictures.Small);
        var (prompt, _) = link.Decode(link.Transmit(3.3));
        using var decoder = link.Scheme.CreateChannelDecoder(link.Transmit(3.3));
        decoder.Advance(null);
        Assert.Null(decoder.Advance([], new Allowance(1)));
        Assert.Equal(Wire.Pack(prompt[1].Estimate.Body), Wire.Pack(decoder.Advance(prompt[0].Verdict).Body));
    }

    [Fact]
    public void Only_the_ideal_detector_gets_the_truth_and_it_never_accepts_falsely()
    {
        var real = new ChaseLink(Ideal, Pictures.Small);
        var ideal = new ChaseLink(Ideal with { Link = Ideal.Link with { Detector = Detector.Ideal } }, Pictures.Small);
        static int FalseAccepts(ChaseLink link) =>
            link.Scheme.CreateAuditor().Audit(link.Sent, link.Decode(link.Transmit(1.5)).Exchanges).FalseAccepts;

        Assert.Null(real.Transmit(2).Oracle);
        Assert.Null(ideal.Transmit(2, receiver: Receiver.Separate).Oracle);
        Assert.Equal(0, FalseAccepts(ideal));
        Assert.NotEqual(0, FalseAccepts(real));
    }

    [Fact]
    public void Lost_headers_or_a_cut_frame_give_no_picture_and_noise_gives_a_poor_one()
    {
        var (link, ideal) = (new ChaseLink(Protected, Pictures.Small), new ChaseLink(Ideal, Pictures.Small));
        var sound = link.Transmit(10);
        foreach (var reception in new[] { link.Transmit(-100), sound with { Llrs = sound.Llrs[..^2] }, sound with { Llrs = [] } })
        {
            var (exchanges, rendering) = link.Decode(reception);
            Assert.Null(rendering);
            Assert.NotEqual(0, link.Scheme.CreateAuditor().Audit(link.Sent, exchanges).BitErrors);
        }

        Assert.InRange(PictureQuality.PsnrDb(Pictures.Small, ideal.Decode(ideal.Transmit(-100)).Rendering!.Picture), 3, 15);
    }

    [Fact]
    public void A_flat_picture_with_no_pass_data_is_delivered()
    {
        var grey = Pictures.Make(64, 64, 1, 8, (_, _, _) => 128);
        var link = new ChaseLink(Protected, grey);

        Assert.Empty(link.Sent.Data);
        Assert.Equal(0, Pictures.PeakDifference(grey, link.Decode(link.Transmit(5)).Rendering!.Picture));
    }

    [Theory]
    [InlineData(11, 4, 4, "q must be from 0 to 10")]
    [InlineData(4, 0, 4, "P must be at least 1")]
    [InlineData(4, 4, float.NaN, "beta must be from 0 to 31.75")]
    public void A_bad_rule_is_refused(int testBits, int groupSize, float beta, string reason)
    {
        var settings = Ideal with { Rule = new ChaseRule(testBits, groupSize, beta) };
        Assert.Contains(reason, Assert.Throws<InvalidInputException>(() => new ChaseScheme(settings)).Message);
    }

    [SkippableFact]
    public void Lena_gains_what_the_paper_does_over_its_tandem_receiver()
    {
        var lena = PictureFile.Read(Needs.Lena);
        var tandem = new ChaseLink(ChaseLink.Paper with { Link = ChaseLink.Paper.Link with { HasFeedback = false } }, lena);
        double joint = MeanPsnrDb(new ChaseLink(ChaseLink.Paper, lena), lena, 4.5, Receiver.Joint, frames: 20);

        Assert.InRange(joint, 39, 41);
        Assert.InRange(joint - MeanPsnrDb(tandem, lena, 4.5, Receiver.Joint, frames: 100), 8.5, 15);
    }

    private static double MeanPsnrDb(
        ChaseLink link,
        Picture original,
        double ebN0Db,
        Receiver receiver,
        ChannelModel model = ChannelModel.Awgn,
        int frames = 8
    ) =>
        Enumerable
            .Range(0, frames)
            .Select(frame => link.Decode(link.Transmit(ebN0Db, frame, receiver, model)).Rendering!.Picture)
            .Average(shown => PictureQuality.PsnrDb(original, shown));
}
