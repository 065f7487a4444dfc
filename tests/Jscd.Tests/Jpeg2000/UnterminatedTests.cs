using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg2000;

public class UnterminatedTests : Scratch
{
    private static readonly Jpeg2000Options Plain = new() { TerminatesPasses = false, CodeblockSize = 16 };

    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    public void Every_pass_together_gives_the_picture_back(int layers)
    {
        foreach (var picture in new[] { Pictures.Small, Pictures.Noise(61, 47, 3, 12, seed: 1) })
        {
            byte[] codestream = Jpeg2000Encoder.Encode(picture, Plain with { Lossless = true, Layers = layers });
            Assert.Equal(0, Pictures.PeakDifference(picture, Jpeg2000Decoder.Decode(codestream).Picture));
        }
    }

    [Fact]
    public void Each_layer_holds_all_that_its_passes_need()
    {
        byte[] codestream = Jpeg2000Encoder.Encode(Pictures.Small, Plain with { Layers = 8, BitsPerPixel = 2 });
        var index = CodestreamIndex.OfCodestream(codestream);
        byte[] terminated = Jpeg2000Encoder.Encode(Pictures.Small, Plain with { TerminatesPasses = true, BitsPerPixel = 100 });
        var every = CodestreamIndex.OfCodestream(terminated);
        for (int layer = 1; layer <= 8; layer++)
        {
            byte[] prefix = codestream[..index.PacketEnds[(layer * index.PacketEnds.Count / 8) - 1].Body];
            var first = CodestreamIndex.OfCodestream(prefix);
            CodeblockDecoder SamePasses(int block)
            {
                var decoder = new CodeblockDecoder(every.Layout.Blocks[block], every.PlanesOf(block), first.PassesOf(block));
                decoder.DecodeUntilDamage(every.ChunksOf(block)[..first.PassesOf(block)], terminated, checkTermination: true);
                return decoder;
            }

            Assert.Equal(0, Pictures.PeakDifference(PictureSynthesis.Render(first, SamePasses), Jpeg2000Decoder.Decode(prefix).Picture));
        }
    }

    [SkippableFact]
    public void OpenJpeg_decodes_it_to_the_same_picture()
    {
        byte[] codestream = Jpeg2000Encoder.Encode(Pictures.Small, Plain with { Layers = 3 });
        File.WriteAllBytes(PathOf("plain.j2k"), codestream);
        Needs.Run("opj_decompress", "-i", PathOf("plain.j2k"), "-o", PathOf("plain.pgm"));
        Assert.InRange(Pictures.PeakDifference(Jpeg2000Decoder.Decode(codestream).Picture, PictureFile.Read(PathOf("plain.pgm"))), 0, 1);
    }

    [Fact]
    public void Nothing_from_a_doubtful_bit_on_reaches_the_picture()
    {
        var (headers, data) = SplitCodestream.Of(Jpeg2000Encoder.Encode(Pictures.Small, Plain with { Layers = 3 }));
        var index = CodestreamIndex.OfHeaders(headers, data.Length);
        int[] doubts = [.. Enumerable.Range(1, 20).Select(i => i * 8 * data.Length / 21)];
        byte[] damaged = [.. data];
        Array.ForEach(doubts, bit => Bits.Flip(damaged, bit));
        var decoder = new PrefixDecoder(index, damaged, doubts);
        Assert.Equal(0, Pictures.PeakDifference(new PrefixDecoder(index, data, doubts).Render(), decoder.Render()));
        Assert.Contains(doubts.Select(bit => index.ChunkAt(bit / 8).Block), block => decoder.KeptPasses(block) > 0);
    }

    [Fact]
    public async Task A_link_spends_the_terminations_on_the_picture()
    {
        const string Link = "feedback.rule=none channel.ebn0-db=7 channel.uses-per-pixel=1";
        var (on, off) = (await Run(SmallPicture(), Link), await Run(SmallPicture(), $"{Link} source.resilience=off"));
        Assert.Equal(off.Number("clean_psnr_db"), off.Number("separate.psnr_db"));
        Assert.InRange(off.Number("clean_psnr_db") - on.Number("clean_psnr_db"), 0.2, 1.5);
        Assert.InRange(off.Number("channel.uses_per_frame"), 0.99 * 192 * 192, 192 * 192);
    }

    [Fact]
    public void The_receiver_does_better_by_its_doubts_than_by_decoding_on()
    {
        var link = new PlainLink("feedback.rule=none source.resilience=off channel.ebn0-db=4.1");
        double GainDb(int frame)
        {
            var (exchanges, rendering) = link.Decode(link.Transmit(link.Encode(frame), Receiver.Separate));
            var blind = link.Setup.Scheme.CreateSourceDecoder();
            blind.Absorb((LdpcEstimate)exchanges.Single().Estimate.Body with { Suspects = [] });
            double blindDb = PictureQuality.PsnrDb(Pictures.Small, blind.Render()!.Picture);
            return PictureQuality.PsnrDb(Pictures.Small, rendering!.Picture) - blindDb;
        }

        Assert.True(Enumerable.Range(0, 8).Average(GainDb) > 1.5);
    }
}
