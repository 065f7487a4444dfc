using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class ClockTests : Scratch
{
    private const string Few = "input.frames=6 input.encode-once=on ";
    public const string Guessing =
        "scheme=ulp ulp.packet-bytes=20 ulp.matrices=1 ulp.parity=44,41,38x18 channel.model=fixed-loss channel.lost-packets=39 ulp.batch-columns=4";

    public static TheoryData<string> Schemes =>
        ["source.bpp=2 channel.ebn0-db=4.1", Guessing, "scheme=chase channel.ebn0-db=3.5", "scheme=vlc channel.ebn0-db=2.5"];

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task In_lockstep_a_delay_adds_two_legs_a_round_and_one_for_the_last_estimate_and_changes_no_picture(string scheme)
    {
        var (prompt, slow) = (await Small(scheme), await Small($"{scheme} feedback.delay=5ms"));
        Assert.True(prompt.Number("feedback.rounds") >= 1);
        Assert.Equal(prompt.Digest(), slow.Digest());
        Assert.Equal(
            5 * ((2 * prompt.Number("feedback.rounds")) + 1),
            slow.Number("latency_ms.max") - prompt.Number("latency_ms.max"),
            1e-6
        );
    }

    [Fact]
    public async Task Queueing_is_the_same_whether_frames_are_timed_in_turn_or_afterwards_and_in_a_sweep()
    {
        const string Overloaded =
            "input.frames=12 input.fps=200 cost.channel-decoder-mbit-s=20 feedback.delay=1ms pipeline.frames-in-flight=3 feedback.rate=50Mbit/s";
        var (afterwards, inTurn) = (await Small(Overloaded), await Small($"{Overloaded} deadline=60min"));
        var swept = (
            await Jscd(["sweep", "--input", SmallPicture(), "--vary", "seed=1", "--out", NewPath(), "--json", .. Set(Overloaded)])
        ).Json[0]!;
        Assert.True(
            afterwards.Number("timing.stages.source.waiting_ms.max") > 20
                && afterwards.Number("timing.stages.channel_decoder.waiting_ms.max") > 5
        );
        Assert.All([inTurn, swept], other =>
            Assert.Equal((afterwards.Digest(), afterwards["timing"]!.ToJsonString()), (other.Digest(), other["timing"]!.ToJsonString()))
        );
    }

    [Fact]
    public async Task Under_a_deadline_async_beats_lockstep_and_no_delivered_frame_is_late()
    {
        Task<JsonNode> With(string policy) =>
            Run("builtin", $"input.frames=4 compare=off deadline=200ms feedback.delay=20ms feedback.policy={policy}");
        var (lockstep, async) = (await With("lockstep"), await With("async"));
        Assert.True(async.Number("joint.psnr_db") > lockstep.Number("joint.psnr_db") + 3);
        Assert.All([lockstep, async], run =>
            Assert.True(run.Number("latency_ms.max") is > 100 and <= 200 && run.Number("frames.delivered") == 4)
        );
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task Late_lost_and_sparse_verdicts_still_gain_and_repeat_exactly(string scheme)
    {
        foreach (
            var loop in new[]
            {
                "feedback.policy=async feedback.delay=1ms feedback.jitter=1ms feedback.loss=0.3",
                "feedback.loss=0.3 feedback.every=2",
            }
        )
        {
            var (run, again) = (await Small($"{Few} {scheme} {loop}"), await Small($"{Few} {scheme} {loop}"));
            Assert.InRange(run.Number("gain.psnr_db"), 0.5, 100);
            Assert.True(run.Number("feedback.lost_messages") > 0);
            Assert.Equal((run.Digest(), run["timing"]!.ToJsonString()), (again.Digest(), again["timing"]!.ToJsonString()));
        }

        var deaf = await Small($"{scheme} feedback.loss=1 feedback.hand-over=free");
        Assert.True(deaf.Number("feedback.time_outs") > 0 && deaf.Number("feedback.rounds") == 0 && deaf.Number("frames.delivered") == 1);
    }

    [Fact]
    public async Task Asking_less_often_takes_fewer_rounds() =>
        Assert.True((await Small($"{Few} feedback.every=4")).Number("feedback.rounds") < (await Small(Few)).Number("feedback.rounds") / 2);

    [Fact]
    public async Task A_late_first_verdict_is_spared_on_a_good_channel_and_still_helps_on_a_bad_one()
    {
        const string Late = "input.frames=4 source.bpp=2 ldpc.quiet-iterations=12";
        var good = await Small($"{Late} channel.ebn0-db=5");
        Assert.Equal((0, 4), (good.Number("feedback.rounds"), good.Number("joint.intact_frames")));
        var bad = await Small($"{Late} channel.ebn0-db=4.1");
        Assert.InRange(bad.Number("feedback.rounds"), 2, 28);
        Assert.True(bad.Number("joint.psnr_db") > bad.Number("separate.psnr_db") + 5);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task On_overload_no_frame_vanishes_and_dropping_keeps_latency_down(string scheme)
    {
        var settings = $"{scheme} input.frames=20 input.fps=100 input.encode-once=on cost.encoder-mpixel-s=1 pipeline.frames-in-flight=1";
        var (held, dropping, timed) = (
            await Small(settings),
            await Small($"{settings} pipeline.overload=drop-oldest"),
            await Small($"{settings} deadline=120ms")
        );
        Assert.Equal(20, held.Number("frames.delivered"));
        Assert.True(held.Number("latency_ms.max") > 500 && dropping.Number("latency_ms.max") < 120);
        Assert.True(dropping.Number("frames.dropped") > 10 && timed.Number("frames.late") > 10 && timed.Number("latency_ms.max") <= 120);
        Assert.All([dropping, timed], run =>
            Assert.Equal(20, run.Number("frames.delivered") + run.Number("frames.late") + run.Number("frames.dropped"))
        );
    }

    [Fact]
    public async Task A_slow_loop_does_not_hold_the_baseline_back()
    {
        var settings = $"{Few} input.fps=100 pipeline.frames-in-flight=1 pipeline.overload=drop-oldest feedback.hand-over=free";
        var (prompt, slow) = (await Small(settings), await Small($"{settings} feedback.delay=10ms"));
        Assert.True(slow.Number("frames.dropped") > prompt.Number("frames.dropped"));
        Assert.Equal(prompt.Number("separate.psnr_db"), slow.Number("separate.psnr_db"));
    }

    [Fact]
    public async Task The_real_clock_paces_the_source_and_waits_out_its_delays()
    {
        const string Settings = "input.frames=4 input.fps=10 feedback.delay=2ms link.delay=30ms";
        var real = await Small($"{Settings} clock=real");
        Assert.Equal((await Small(Settings)).Digest(), real.Digest());
        Assert.True(
            real.Number("throughput.wall_s") >= 0.33 && real.Number("timing.one_way_ms.p50") >= 1.99 && real.Number("latency_ms.p50") > 34
        );
    }

    [Fact]
    public async Task A_trace_of_one_is_12_Mbit_s_and_bursts_have_their_closed_form()
    {
        var run = await Run(
            "builtin",
            $"{Few} input.fps=50 compare=off scheme=ulp link.trace={Write("one.trace", "1\n")} channel.model=gilbert-elliott channel.gemodel.p=5 channel.gemodel.r=40 ulp.packet-bytes=20 ulp.guess-depth=0"
        );
        Assert.Equal(12, run.Number("link.mbit_s"), 0.12);
        Assert.Equal(5 / 45.0, run.Number("link.loss_rate"), 0.015);
        Assert.Equal(2.5, run.Number("link.mean_burst"), 0.25);
    }

    [Fact]
    public async Task Reordering_and_duplicates_change_no_picture_and_a_full_queue_does()
    {
        var plain = await Small(Guessing);
        Assert.Equal(
            plain.Digest(),
            (await Small($"{Guessing} link.delay=9ms link.jitter=5ms link.reorder=0.2 link.duplicate=0.2")).Digest()
        );
        var overflowing = await Small($"{Guessing} link.rate=1Mbit/s link.queue=240");
        Assert.True(overflowing.Number("link.overflowed") > 0 && overflowing.Number("joint.psnr_db") < plain.Number("joint.psnr_db"));
    }

    [Fact]
    public async Task A_schedule_changes_the_channel_and_a_capture_of_a_timed_run_replays()
    {
        var (folder, capture) = (NewPath(), PathOf("link.capture"));
        var settings = Set(
            $"{Few} deadline=30ms feedback.delay=2ms link.rate=1.8Mbit/s channel.schedule={Write("fade.csv", "Time_s;EbN0_dB\r\n0;8\r\n\r\n0,08;3,5\r\n0,16;8\r\n")}"
        );
        var run = (
            await Jscd([
                "run",
                "--input",
                SmallPicture(),
                "--capture",
                capture,
                "--out",
                folder,
                "--json",
                .. settings,
                .. Set("deadline=60ms"),
            ])
        ).Json;
        var rows = File.ReadAllLines(Path.Combine(folder, "frames.csv")).Select(line => line.Split(',')).ToArray();
        Assert.Equal(["8", "8", "3.5", "3.5", "8", "8"], rows[1..].Select(row => row[Array.IndexOf(rows[0], "ebn0_db")]));
        Assert.Equal((4, 6.5), (run.Number("joint.intact_frames"), run.Number("channel.ebn0_db")));
        Assert.Equal(run.Digest(), (await Jscd("replay", capture, "--out", NewPath(), "--json")).Json.Digest());
    }

    [Fact]
    public async Task The_trace_has_every_message_and_the_metrics_count_them()
    {
        using var listener = new System.Diagnostics.Metrics.MeterListener
        {
            InstrumentPublished = (instrument, own) => own.EnableMeasurementEvents(instrument),
        };
        long rounds = 0;
        listener.SetMeasurementEventCallback<long>(
            (instrument, count, _, _) => Interlocked.Add(ref rounds, instrument.Name == "jscd.feedback.rounds" ? count : 0)
        );
        listener.Start();
        var run = (
            await Jscd([
                "run",
                "--input",
                SmallPicture(),
                "--trace",
                PathOf("t.json"),
                "--out",
                NewPath(),
                "--json",
                .. Set($"{Few} feedback.delay=3ms"),
            ])
        ).Json;
        var slices = JsonNode.Parse(File.ReadAllText(PathOf("t.json")))!["traceEvents"]!
            .AsArray()
            .Where(entry => (string)entry!["ph"]! == "X")
            .ToArray();
        var verdicts = slices.Where(slice => (string)slice!["cat"]! == "verdict-link").ToArray();
        Assert.Equal((rounds, rounds), (verdicts.Length, (long)Math.Round(6 * run.Number("feedback.rounds"))));
        Assert.All(verdicts, slice => Assert.Equal(3000, slice!.Number("dur"), 0.01));
        Assert.All(slices.GroupBy(slice => $"{slice!["pid"]} {slice["tid"]}"), track =>
            Assert.All(track.Zip(track.Skip(1)), pair =>
                Assert.True(pair.First!.Number("ts") + pair.First!.Number("dur") <= pair.Second!.Number("ts") + 0.01)
            )
        );
    }

    [Theory]
    [InlineData("link.trace", "5\n3\n", "file:2: the time falls from 5 to 3")]
    [InlineData("link.trace", "0\n", "must end after time 0")]
    [InlineData("channel.schedule", "0,4.2\n", "file:1: a line above the values must name the columns")]
    [InlineData("channel.schedule", "time_s,loss\n0,0.1\n0,0.2\n", "file:3: the times must rise")]
    [InlineData("channel.schedule", "time_s,loss\n0,0,1\n", "file:2: a row must have 2 values, not 3")]
    [InlineData("channel.schedule", "time_ms,loss\n0,10\n", "file:2: loss must be a number from 0 to 1")]
    public async Task A_wrong_file_is_refused_with_its_line(string key, string text, string cause) =>
        (await Jscd("run", "--out", NewPath(), "--set", $"{key}={Write("file", text)}")).AssertRefused(cause);

    [Theory]
    [InlineData("link.rate=12", "a rate in bits with its unit")]
    [InlineData("link.rate=12MB/s", "a rate in bits with its unit")]
    [InlineData("feedback.delay=-1ms", "a duration")]
    [InlineData("link.rate=1Mbps link.trace=lte", "set only one")]
    public async Task A_wrong_value_is_refused(string settings, string cause) =>
        (await Jscd(["run", "--out", NewPath(), .. Set(settings)])).AssertRefused(cause);

    private Task<JsonNode> Small(string settings) => Run(SmallPicture(), settings);
}
