using System.Text.Json.Nodes;
using Jscd.Actors;
using Jscd.Actors.Timing;
using Jscd.Scenarios;
using Jscd.Schemes.Messages;
using Jscd.Studies.Calibration;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

/// <summary>What the virtual clock charges. How near that is to the real clock is a benchmark's to say.</summary>
public class CostTests : Scratch
{
    [Theory]
    [InlineData("", "encode.jpeg2000-mpixel-s pack.ldpc-mbit-s open.ldpc-mbit-s iterate.spa-medge-s iterate.priors-mbit-s")]
    [InlineData("ldpc.decoder=min-sum", "iterate.min-sum-medge-s decode.jpeg2000-mbit-s render.jpeg2000-mpixel-s emulator.noise-mbit-s")]
    [InlineData("ldpc.decoder=min-sum-8bit ldpc.code=wifi-1944-1296", "iterate.min-sum-8bit-medge-s")]
    [InlineData(ClockTests.Guessing, "pack.reed-solomon-mbit-s iterate.reed-solomon-mbit-s decode.guesses-mbit-s")]
    [InlineData("scheme=ulp", "encode.ulp-mpixel-s emulator.packets-mbit-s")]
    [InlineData("scheme=chase", "pack.convolutional-mbit-s open.convolutional-mbit-s iterate.bcjr-mstate-s decode.chase-mbit-s")]
    [InlineData("scheme=vlc convolutional.decoder=max-log", "encode.jpeg-mpixel-s iterate.max-log-mstate-s decode.soft-jpeg-mbit-s")]
    [InlineData("scheme=vlc feedback.rule=none", "iterate.viterbi-mstate-s decode.jpeg-mbit-s render.jpeg-mpixel-s")]
    public async Task Each_kind_of_work_is_charged_by_its_own_key(string link, string keys)
    {
        var usualMs = (await Small(link)).Number("latency_ms.max");
        foreach (var key in keys.Split(' '))
        {
            Assert.True((await Small($"{link} cost.{key}=0.01")).Number("latency_ms.max") > 2 * usualMs, key);
        }

        Assert.Equal(usualMs, (await Small($"{link} cost.emulator.meter-mpixel-s=0.01")).Number("latency_ms.max"));
    }

    [Fact]
    public async Task A_flat_rate_replaces_all_those_of_its_stage()
    {
        var run = await Small("scheme=vlc cost.encoder-mpixel-s=2 cost.encode.jpeg-mpixel-s=0.01");
        Assert.Equal(192 * 192 / 2000.0, run.Number("timing.stages.encoder.service_ms.max"), 1e-9);
    }

    [Fact]
    public async Task One_shared_core_takes_the_sum_of_the_stages_whether_frames_are_timed_in_turn_or_afterwards()
    {
        const string Flood = "scheme=chase channel.ebn0-db=12 input.frames=10 input.fps=1e6";
        var aloneMs = (await Small($"{Flood} input.frames=1")).Number("latency_ms.max");
        Assert.True((await Small(Flood)).Number("latency_ms.max") < 7 * aloneMs);
        Assert.Equal(10 * aloneMs, (await Small($"{Flood} cost.cores=1")).Number("latency_ms.max"), 0.02);
        Assert.Equal(10 * aloneMs, (await Small($"{Flood} cost.cores=1 deadline=1min")).Number("latency_ms.max"), 0.02);
    }

    [Fact]
    public void Later_work_gets_what_is_left_of_the_cores()
    {
        var (timeline, cores) = (new Timeline(), new SharedCores(1.5));
        (string Place, double Ms)[] jobs = [("a", 10), ("b", 4), ("c", 5), (Places.EstimateLink, 9)];
        Assert.Equal([10, 8, 14, 9], jobs.Select(job => timeline.Book(job.Place, 0, job.Ms, cores)));
    }

    [Fact]
    public void The_fit_finds_the_rates_of_work_that_comes_mixed()
    {
        var random = new Random(1);
        double Noise() => 0.9 + (0.2 * random.NextDouble());
        CostSample Sample(double edges, double bits) =>
            new([(CostKeys.SumProduct, edges), (CostKeys.Priors, bits)], ((2 * edges) + (7 * bits)) * Noise(), 1);
        var msEach = CostFit.Of([.. Enumerable.Range(0, 500).Select(_ => Sample(random.Next(1, 100), random.Next(1, 30)))], _ => 1);
        Assert.Equal(2, msEach[CostKeys.SumProduct], 0.05);
        Assert.Equal(7, msEach[CostKeys.Priors], 0.2);
    }

    [Fact]
    public async Task Calibrate_writes_a_scenario_of_every_cost_key_and_no_other()
    {
        string[] command = ["calibrate", "--input", SmallPicture(), .. Set("scheme=chase"), "--time", "1ms", "--out", PathOf("costs.conf")];
        Assert.Equal(0, (await Jscd(command)).ExitCode);
        var costs = Scenario.Load(PathOf("costs.conf"));
        Assert.All(Keys.All.Except(CostKeys.All), key => Assert.Equal(Scenario.Default[key.Name], costs[key.Name]));
        Assert.All(CostKeys.All.OfType<ScenarioKey<double?>>().Except(CostKeys.FlatRates), key => Assert.NotNull(costs.Get(key)));
        Assert.All(CostKeys.All, key => Assert.Contains($"  {key.Name} = ", File.ReadAllText(PathOf("costs.conf"))));
        (await Jscd(command)).AssertRefused("--force");
        (await Jscd("calibrate")).AssertRefused("--out");
        (await Jscd("calibrate", "--set", "source.bpp=0.0001", "--out", PathOf("other.conf"))).AssertRefused("the least rate is");
        Assert.False(File.Exists(PathOf("other.conf")));
    }

    [Fact]
    public void Vlc_encodes_a_baseline_only_for_a_comparison_and_with_its_own_restart_interval()
    {
        Assert.Null(new PlainLink("scheme=vlc compare=off").Encode().Baseline);
        var (same, own) = (new PlainLink("scheme=vlc").Encode(), new PlainLink("scheme=vlc vlc.baseline-restart-interval=1").Encode());
        Assert.Equal(same.Data, own.Data);
        Assert.Equal(new PlainLink("scheme=vlc vlc.restart-interval=1").Encode().For(Receiver.Separate).Data, own.Baseline!.Data);
    }

    private Task<JsonNode> Small(string settings) => Run(SmallPicture(), $"compare=off {settings}");
}
