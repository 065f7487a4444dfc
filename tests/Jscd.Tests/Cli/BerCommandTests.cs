using Jscd.Channels;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Studies.ErrorRates;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class BerCommandTests : Scratch
{
    // From aff3ct/error_rate_references, and for the last code as measured with AFF3CT, each at about 100 frame errors.
    [SkippableTheory]
    [InlineData("WIMAX_288_576", "flooding", 100, "1.5,2,2.5", new[] { 1.16e-1, 1.72e-2, 7.61e-4 })]
    [InlineData("10GBPS-ETHERNET_1723_2048", "flooding", 100, "3.2:0.2:3.6", new[] { 2.47e-1, 6.67e-2, 9.99e-3 })]
    [InlineData("WIFI_540_648", "layered", 40, "3.5:0.25:4", new[] { 6.53e-2, 1.96e-2, 4.39e-3 })]
    [InlineData("REGULAR_3072_4096", "flooding", 60, "2.5,2.6,2.7", new[] { 9.25e-2, 3.38e-2, 9.38e-3 })]
    public async Task Published_frame_error_rates_are_met_within_three_standard_errors(
        string code,
        string schedule,
        int iterations,
        string ebN0s,
        double[] published
    )
    {
        var points = (
            await Jscd(
                "ber",
                "--code",
                Needs.Shared($"codes/{code}.alist"),
                "--ebn0",
                ebN0s,
                "--schedule",
                schedule,
                "--iterations",
                $"{iterations}",
                "--frame-errors",
                "200",
                "--json"
            )
        ).Json.AsArray();
        Assert.Equal([200, 200, 200], points.Select(point => point!.Number("frame_errors")));
        Assert.All(points.Zip(published), pair =>
            Assert.Equal(
                0,
                Math.Log(pair.First!.Number("fer") / pair.Second),
                3 * Math.Sqrt((1 - pair.Second) * ((1 / 100.0) + (1 / 200.0)))
            )
        );
    }

    [SkippableFact]
    public async Task Layered_min_sum_matches_AFF3CT()
    {
        var points = await Jscd(
            "ber",
            "--code",
            Needs.Shared("codes/REGULAR_3072_4096.alist"),
            "--ebn0",
            "2.6",
            "--decoder",
            "min-sum",
            "--schedule",
            "layered",
            "--iterations",
            "60",
            "--json"
        );
        Assert.Equal(0, Math.Log(points.Json[0]!.Number("fer") / 0.053), 0.42);
    }

    [Fact]
    public async Task Uncoded_bpsk_has_the_textbook_rate_and_a_point_with_no_errors_is_an_upper_bound()
    {
        var points = (
            await Jscd("ber", "--code", "uncoded", "--ebn0", "-3,0,20", "--frame-errors", "2000", "--max-frames", "3000", "--json")
        ).Json;
        Assert.Equal(0.0786, points[1]!.Number("ber"), 0.001);
        Assert.Equal((3000, 0), (points[2]!.Number("frames"), points[2]!.Number("ber")));
        Assert.Equal(3.689 / (3000 * 1024), points[2]!["ber_ci95"]![1]!.GetValue<double>(), 1e-9);
        Assert.True(points[0]!.Number("mbit_s") > 0 && points[0]!.Number("ebn0_db") == -3);
        Assert.Contains("< 1.2e-3", (await Jscd("ber", "--code", "uncoded", "--ebn0", "20", "--max-frames", "3000")).Out);
    }

    [Fact]
    public async Task The_counts_do_not_depend_on_the_number_of_threads()
    {
        var meter = new ErrorRateMeter(
            new LdpcTrial(CodeCatalog.Get("regular-1000-500"), default, 20),
            frameErrors: 300,
            maxFrames: 1_000_000
        );
        var channel = new ChannelSettings(ChannelModel.Rayleigh, SignalToNoise.FromEbN0(4.5, 0.5), true, 1);
        var one = await meter.MeasureAsync(channel, 1, _ => { }, default);
        var many = await meter.MeasureAsync(channel, 5, _ => { }, default);
        Assert.True(one.Frames > 4096);
        Assert.Equal((one.Frames, one.BitErrors), (many.Frames, many.BitErrors));
    }

    [Theory]
    [InlineData("--code regular-4097 --ebn0 1", "there is no code or file")]
    [InlineData("--code uncoded", "--ebn0")]
    [InlineData("--code uncoded --ebn0 1:0:2", "FROM:STEP:TO")]
    [InlineData("--code uncoded --ebn0 1:2", "FROM:STEP:TO")]
    [InlineData("--code uncoded --ebn0 0:1e-9:1", "more than 10000")]
    [InlineData("--code uncoded --ebn0 1,x", "--ebn0 must be a number")]
    [InlineData("--code uncoded --ebn0 1 --decoder bp", "--decoder must be spa, min-sum or min-sum-8bit")]
    public async Task Bad_arguments_are_refused(string arguments, string cause) =>
        (await Jscd(["ber", .. arguments.Split(' ')])).AssertRefused(cause);

    [Fact]
    public async Task A_truncated_matrix_is_refused_with_its_line_by_ber_and_by_run()
    {
        var path = Write("cut.alist", "7 3\r\n3 4\r\n");
        (await Jscd("ber", "--code", path, "--ebn0", "1")).AssertRefused("cut.alist:2: the file ends");
        (await Jscd("run", "--set", $"ldpc.code={path}")).AssertRefused("cut.alist:2: the file ends");
    }
}
