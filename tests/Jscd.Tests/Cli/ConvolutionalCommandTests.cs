using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class ConvolutionalCommandTests : Scratch
{
    [SkippableFact]
    public async Task Zaibi_on_Lena_is_above_39_dB_and_8_5_over_the_papers_tandem()
    {
        var joint = await Run(Needs.Lena, "input.frames=12", "zaibi-2012");
        var tandem = await Run(Needs.Lena, "input.frames=12 feedback.rule=none compare=off", "zaibi-2012");
        Assert.True(joint.Number("joint.psnr_db") >= 39);
        Assert.True(joint.Number("joint.psnr_db") >= tandem.Number("joint.psnr_db") + 8.5);
        Assert.True(joint.Number("separate.psnr_db") > tandem.Number("joint.psnr_db"));
    }

    [Fact]
    public async Task Xiang_gains_3_dB_on_a_whole_picture() =>
        Assert.True((await Run("builtin", "input.frames=4", "xiang")).Number("gain.psnr_db") >= 3);

    [Theory]
    [InlineData("scheme=chase channel.model=rayleigh channel.ebn0-db=7")]
    [InlineData("scheme=vlc channel.model=rayleigh channel.ebn0-db=5.5")]
    [InlineData("scheme=chase channel.model=bernoulli channel.loss=0.01 link.packet-bytes=1 link.interleave=off")]
    public async Task Feedback_gains_on_other_channels_and_a_capture_replays(string settings)
    {
        var capture = PathOf("link.capture");
        var run = await Run(SmallPicture(), $"{settings} input.frames=4", "--capture", capture);
        Assert.True(run.Number("gain.psnr_db") > 0);
        Assert.Equal(run.Digest(), (await Jscd("replay", capture, "--out", NewPath(), "--json")).Json.Digest());
    }

    [Fact]
    public async Task Both_ways_of_writing_a_code_give_the_published_error_rate()
    {
        async Task<JsonNode> Measure(string code) =>
            (await Jscd("ber", "--code", code, "--decoder", "max-log", "--ebn0", "3", "--frame-errors", "300", "--json")).Json[0]!;
        var (pair, ratio) = (await Measure("23,33"), await Measure("33/23"));
        Assert.Equal(0.319, pair.Number("fer"), 0.07);
        Assert.Equal(pair.Number("bit_errors"), ratio.Number("bit_errors"));
    }

    [Theory]
    [InlineData("scheme=chase chase.code=19/13", "not octal")]
    [InlineData("scheme=chase chase.q=11", "chase.q must be a whole number from 0 to 10")]
    [InlineData("scheme=vlc feedback.detector=ideal", "no ideal detector")]
    public async Task Wrong_keys_are_refused(string settings, string cause) =>
        (await Jscd(["run", "--out", NewPath(), .. Set(settings)])).AssertRefused(cause);

    [Fact]
    public async Task A_code_that_is_not_prefix_free_or_not_octal_is_refused()
    {
        (await Jscd(["run", "--out", NewPath(), .. Set($"scheme=vlc vlc.dc-code={Write("dc.txt", "0 00\n1 001\n")}")])).AssertRefused(
            "prefix-free"
        );
        (await Jscd("ber", "--code", "18/13", "--ebn0", "3")).AssertRefused("not octal");
    }

    [Theory]
    [InlineData("bahmani-2008", "Past the thesis", "ulp.work-budget=0.3")]
    [InlineData("xiang", "2.9857", "vlc.iterations=2")]
    public async Task Each_paper_is_reproduced(string paper, string heading, string settings)
    {
        var outcome = await Jscd([
            "reproduce",
            paper,
            "--frames",
            "1",
            "--out",
            NewPath(),
            .. Set($"input.path={SmallPicture()} {settings}"),
        ]);
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Contains(heading, outcome.Out);
    }
}
