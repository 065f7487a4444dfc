using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class UlpExchangeTests : Scratch
{
    private const string Narrow = "ulp.packet-bytes=20 ulp.parity=44,41,38x18 ";
    private const string Candidates = Narrow + "scheme=ulp ulp.matrices=1 channel.model=fixed-loss channel.lost-packets=39 input.frames=2 ";
    private const string Guesses = Candidates + "ulp.exchange=guesses ";

    [SkippableTheory]
    [InlineData(16)]
    [InlineData(32)]
    [InlineData(64)]
    public async Task Guesses_restore_Barbara_as_well_as_candidates(int codeblock)
    {
        string barbara = Needs.Shared("images/classic/barbara512.pgm");
        Task<JsonNode> Thesis(string exchange) =>
            Run(barbara, $"source.codeblock={codeblock} ulp.exchange={exchange} input.frames=1 compare=off", "bahmani-2008");

        var (offered, guessed) = (await Thesis("candidates"), await Thesis("guesses"));
        Assert.Equal(offered.Number("joint.psnr_db"), guessed.Number("joint.psnr_db"), 0.3);
        Assert.True(guessed.Number("feedback.rounds") > guessed.Number("joint.details.guessed_columns"));
    }

    [Theory]
    [InlineData("feedback.policy=async feedback.delay=2ms")]
    [InlineData("feedback.policy=async feedback.delay=2ms feedback.jitter=2ms feedback.every=3 feedback.loss=0.2")]
    [InlineData("feedback.delay=1ms feedback.loss=0.1")]
    public async Task Late_merged_and_lost_verdicts_change_neither_the_search_nor_the_picture(string loop)
    {
        var (prompt, slow) = (await Run(SmallPicture(), Guesses), await Run(SmallPicture(), Guesses + loop));
        Assert.Equal(prompt.Digest(), slow.Digest());
        Assert.Equal(prompt.Number("joint.details.verifications"), slow.Number("joint.details.verifications"));
        Assert.NotEqual(prompt.Number("feedback.rounds"), slow.Number("feedback.rounds"));
    }

    [Fact]
    public async Task Under_a_deadline_delay_costs_guesses_more_than_candidates_and_async_wins_some_back()
    {
        string[] sweep = ["sweep", "ulp-exchange", "--input", SmallPicture(), "--frames", "1", "--out", NewPath(), "--json"];
        var points = (await Jscd([.. sweep, "--vary", "feedback.delay=40ms", .. Set(Narrow)])).Json.AsArray();
        double[] columns = [.. points.Select(point => point!.Number("joint.details.guessed_columns"))];
        Assert.Equal(4, columns.Length);
        Assert.True(columns[2] > 0 && columns[2] < columns[3] && columns[3] <= columns[0], string.Join(' ', columns));
        Assert.All(points, point => Assert.True(point!.Number("frames.delivered") == 1 && point!.Number("gain.psnr_db") > 0));
    }

    [Fact]
    public async Task A_capture_replays_with_either_exchange()
    {
        string capture = PathOf("link.capture");
        string[] settings = Set(Guesses);
        var run = (await Jscd(["run", "--input", SmallPicture(), "--capture", capture, "--out", NewPath(), "--json", .. settings])).Json;
        var replay = (await Jscd("replay", capture, "--out", NewPath(), "--json")).Json;
        var offered = (await Jscd(["replay", capture, "--out", NewPath(), "--json", .. Set("ulp.exchange=candidates")])).Json;
        Assert.Equal((run.Digest(), run.Number("feedback.bytes")), (replay.Digest(), replay.Number("feedback.bytes")));
        Assert.Equal(run.Digest(), offered.Digest());
        Assert.True(offered.Number("feedback.rounds") < run.Number("feedback.rounds") / 10);
    }
}
