using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Tests.Support;
using static Jscd.Tests.Jpeg2000.BigEndian;

namespace Jscd.Tests.Jpeg2000;

/// <summary>A JPEG 2000 file as the input of a run, a sweep or the encoder.</summary>
public class Jpeg2000InputTests : ForeignStreams
{
    private const string Quiet = "channel.ebn0-db=12";

    private static readonly byte[] Ours = Jpeg2000Encoder.Encode(Pictures.Small, new() { BitsPerPixel = 1.5, Layers = 2 });

    [Theory]
    [InlineData("scheme=ldpc " + Quiet)]
    [InlineData("scheme=chase " + Quiet)]
    [InlineData("scheme=ulp channel.loss=0")]
    [InlineData("scheme=ulp channel.loss=0 ulp.aux-bits=2")]
    public async Task A_codestream_with_checkable_passes_is_sent_as_it_is(string settings)
    {
        File.WriteAllBytes(PathOf("named-wrongly.png"), Jp2(Ours, ColourBox(17)));
        var outcome = await Send(PathOf("named-wrongly.png"), settings);
        Assert.True(outcome.Json["input_sent_as_is"]!.GetValue<bool>());
        Assert.Equal(Ours.Length, outcome.Json.Number("channel.source_bytes_per_frame"));
        Assert.All(["clean_psnr_db", "joint.psnr_db", "separate.psnr_db"], field => Assert.Equal(100, outcome.Json.Number(field)));
        Assert.DoesNotContain("re-encoded", outcome.Error);
    }

    [SkippableTheory]
    [InlineData("-M 20 -I -r 20,8 -SOP -EPH -PLT", "scheme=ulp channel.loss=0")]
    [InlineData("-M 62 -r 8 -p CPRL -d 3,5 -ROI c=0,U=3", "scheme=ldpc " + Quiet)]
    [InlineData("-M 62 -r 8 -p RPCL", "scheme=chase " + Quiet)]
    [InlineData("-F 40,30,3,8,u@1x1:2x2:2x2 -mct 0 -n 2 -M 20", "scheme=ldpc " + Quiet)]
    public async Task So_is_another_encoders(string options, string settings)
    {
        var summary = (await Send(Write(Compress(options)), settings)).Json;
        Assert.Equal((100, 100), (summary.Number("clean_psnr_db"), summary.Number("joint.psnr_db")));
        Assert.True(summary["input_sent_as_is"]!.GetValue<bool>());
    }

    [SkippableTheory]
    [InlineData("-M 4", "", "it lacks RESTART or ERTERM")]
    [InlineData("-M 20 -t 64,64", "", "it has more than one tile")]
    [InlineData("-M 21", "scheme=chase", "it has passes that bypass")]
    [InlineData("-M 20 -p CPRL", "scheme=ulp", "the ulp scheme's receiver needs")]
    [InlineData("-M 20", "channel.uses-per-pixel=3", "its codestream needs")]
    [InlineData("-M 20", "scheme=ulp channel.uses-per-pixel=3", "its codestream has")]
    [InlineData("-M 20", "scheme=vlc source.bpp=3", "the vlc scheme does not send JPEG 2000")]
    public async Task Any_other_is_re_encoded_with_one_warning_that_says_why(string options, string settings, string cause)
    {
        var path = Write(Compress(options));
        var outcome = await Send(path, settings);
        Assert.Contains($"because {cause}", Assert.Single(outcome.Error.Split('\n'), line => line.Contains("re-encoded")));
        Assert.Null(outcome.Json["input_sent_as_is"]);
        var decoded = Write("decoded.ppm", Jpeg2000Decoder.Decode(File.ReadAllBytes(path)).Picture);
        Assert.Equal((await Run(decoded, settings)).Digest(), outcome.Json.Digest());
    }

    [Fact]
    public async Task A_sweep_sends_it_as_a_run_does_and_says_once_which_keys_do_not_apply()
    {
        var path = Write(Ours);
        string[] settings = Set("source.bpp=0.5 input.frames=1");
        var sweep = await Jscd(["sweep", "--input", path, "--vary", "channel.ebn0-db=3,12", "--out", NewPath(), "--json", .. settings]);
        Assert.Equal((await Run(path, "channel.ebn0-db=3")).Digest(), sweep.Json[0]!.Digest());
        Assert.Single(sweep.Error.Split('\n'), line => line.Contains("without regard to source.bpp"));
    }

    [Fact]
    public async Task Another_process_gets_the_codestream_in_its_order()
    {
        const string Settings = "scheme=ulp channel.loss=0.12 input.frames=2";
        var path = Write(Ours);
        var remote = (await Jscd(["run", "--input", path, "--nodes", "1", "--out", NewPath(), "--json", .. Set(Settings)])).Json;
        Assert.Equal((await Run(path, Settings)).Digest(), remote.Digest());
        Assert.Equal(Ours.Length, remote.Number("channel.source_bytes_per_frame"));
    }

    [Fact]
    public async Task The_encoder_takes_one_as_its_picture()
    {
        await Jscd("encode", Write(Ours), PathOf("again.j2k"), "--lossless");
        Picture again = Jpeg2000Decoder.Decode(File.ReadAllBytes(PathOf("again.j2k"))).Picture;
        Assert.Equal(0, Pictures.PeakDifference(Jpeg2000Decoder.Decode(Ours).Picture, again));
    }

    private Task<Outcome> Send(string path, string settings) =>
        Jscd(["run", "--input", path, "--out", NewPath(), "--json", .. Set(settings)]);
}
