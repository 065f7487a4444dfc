using System.Text.Json.Nodes;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Clusters.Messages;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Tests.Memory;
using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

public class PlacementTests(TwoNodes nodes) : Scratch, IClassFixture<TwoNodes>
{
    [Theory]
    [InlineData("scheme=ulp ulp.exchange=guesses channel.loss=0.16 ulp.packet-bytes=20 ulp.aux-bits=1")]
    [InlineData("scheme=ulp ulp.packets=32 channel.model=gilbert-elliott channel.gemodel.p=1 channel.gemodel.r=2")]
    [InlineData("channel.ebn0-db=4.1 source.bpp=2")]
    [InlineData("channel.model=rayleigh channel.ebn0-db=9 feedback.rule=adaptive feedback.detector=ideal")]
    [InlineData("scheme=ulp channel.loss=0.16 ulp.packet-bytes=20 ulp.aux-bits=1")]
    [InlineData("scheme=chase channel.ebn0-db=3.5 link.delay=5ms feedback.delay=1ms")]
    [InlineData("scheme=vlc channel.ebn0-db=2")]
    [InlineData("channel.ebn0-db=1.3 ldpc.max-iterations=8")]
    [InlineData("ldpc.code=nr-4224-2816 channel.esn0-db=-0.4 retransmit.rounds=2 link.rate=2Mbit/s link.delay=5ms")]
    [InlineData("channel.model=rician channel.coherence=doppler channel.doppler=4Hz ldpc.code=nr-auto channel.esn0-db=10")]
    public async Task A_scheme_gives_the_same_results_in_one_process_by_frame_and_by_stage(string scheme)
    {
        var (picture, settings) = (SmallPicture(), $"{scheme} input.frames=10");
        var alone = await Run(picture, settings);
        var byFrame = await Run(picture, $"{settings} node.seeds={nodes.Seed}");
        var byStage = await Run(picture, $"{settings} node.seeds={nodes.Seed} cluster.placement=stage");
        Assert.Equal([Results(alone), Results(alone)], [Results(byFrame), Results(byStage)]);

        // Frames that share a link are placed by stage, whatever is asked for.
        var frameJobs = byFrame.At("cluster.jobs_by_node")!.AsObject().Sum(node => (int)node.Value!);
        Assert.Equal(!scheme.Contains("link.rate"), frameJobs == 10);
        Assert.Equal(("stage", 2), ((string)byStage.At("cluster.placement")!, byStage.At("cluster.jobs_by_node")!.AsObject().Count));
    }

    [Fact]
    public async Task A_receiver_with_memory_gives_the_same_results_on_nodes()
    {
        const string Settings =
            "feedback.model=temporal feedback.model-budget=25 receiver.conceal=on ldpc.code=nr-6336-4224 channel.esn0-db=-0.4";
        var clip = Pans.Write(PathOf("pan.y4m"), 4);
        var alone = await Run(clip, Settings);
        var byFrame = await Run(clip, $"{Settings} node.seeds={nodes.Seed}");
        var byStage = await Run(clip, $"{Settings} node.seeds={nodes.Seed} cluster.placement=stage");
        Assert.Equal([Results(alone), Results(alone)], [Results(byFrame), Results(byStage)]);
        Assert.True(alone.Number("joint.intact_frames") > alone.Number("separate.intact_frames"));
    }

    [Fact]
    public async Task A_set_of_stills_gives_the_same_results_on_nodes()
    {
        const string Settings = "input.frames=9 feedback.rule=none source.resilience=off channel.model=rayleigh channel.coherence=frame";
        var set = MixedStills();
        var alone = await Run(set, Settings);
        var byFrame = await Run(set, $"{Settings} node.seeds={nodes.Seed}");
        var byStage = await Run(set, $"{Settings} node.seeds={nodes.Seed} cluster.placement=stage");
        Assert.Equal([Results(alone), Results(alone)], [Results(byFrame), Results(byStage)]);
        Assert.InRange(alone.Number("frames.dropped"), 1, 8);
    }

    [Fact]
    public async Task A_colour_frame_of_1080p_arrives_whole_with_the_decoders_on_different_nodes()
    {
        var tile = Pictures.Sample("coffee.png");
        var picture = Write(
            "large.ppm",
            Pictures.Make(1920, 1080, 3, 8, (x, y, channel) => tile.GetPlane(channel)[(y % tile.Height * tile.Width) + (x % tile.Width)])
        );
        var run = await Run(
            picture,
            $"channel.ebn0-db=5 compare=off report.traced-frames=0 node.seeds={nodes.Seed} cluster.placement=stage"
        );
        Assert.Equal((1, run.Number("clean_psnr_db")), (run.Number("joint.intact_frames"), run.Number("joint.psnr_db")));

        // The picture goes to the encoder, and comes back from the source decoder.
        Assert.InRange(run.Number("cluster.run_bytes"), 2 * 1920 * 1080 * 3, run.Number("cluster.bytes") - 1e6);
    }

    [SkippableFact]
    public async Task By_stage_the_runs_process_sees_none_of_the_symbols()
    {
        var run = await Run(Needs.Lena, $"channel.ebn0-db=4.4 compare=off input.frames=10 node.seeds={nodes.Seed} cluster.placement=stage");
        Assert.InRange(run.Number("cluster.run_bytes") / 10, 512 * 512, 0.8e6);
        Assert.InRange(run.Number("cluster.round_trip_ms.p50"), 1e-3, 60_000);
    }

    [Fact]
    public async Task A_sweep_whose_frames_depend_on_each_other_is_placed_point_by_point()
    {
        async Task<JsonNode[]> Sweep(params string[] more)
        {
            string[] points = ["--vary", "link.rate=300kbit/s,400kbit/s,500kbit/s,600kbit/s", "--frames", "6", .. Set("deadline=400ms")];
            return
            [
                .. (await Jscd(["sweep", "--input", SmallPicture(), "--out", NewPath(), "--json", .. points, .. more])).Json.AsArray()!,
            ];
        }

        await using var observer = await GraphRunner.StartAsync(Scenario.Default.With("node.seeds", nodes.Seed), default);
        double[] EncodingMs() => [.. Loads(observer).Select(load => load.BusyMs.GetValueOrDefault("encoder"))];
        var before = EncodingMs();
        Assert.Equal((await Sweep()).Select(Results), (await Sweep("--cluster", nodes.Seed)).Select(Results));

        // By stage, only one of the two could encode.
        Assert.Equal([true, true], EncodingMs().Zip(before, (now, then) => now > then));
    }

    [Fact]
    public async Task A_sweep_on_nodes_that_have_none_of_its_files_gives_the_points_of_one_process()
    {
        Write("losses.txt", string.Join('\n', Enumerable.Range(0, 30).Select(lost => 7 * lost)));
        var scenario = Write(
            "lossy.conf",
            "jscd { scheme = ulp, ulp.packet-bytes = 20, channel { model = pattern, pattern = losses.txt } }"
        );
        async Task<string[]> Sweep(params string[] more) =>
            [
                .. (
                    await Jscd([
                        "sweep",
                        scenario,
                        "--input",
                        SmallPicture(),
                        "--vary",
                        "ulp.design-loss=0.05,0.2",
                        "--frames",
                        "5",
                        "--out",
                        NewPath(),
                        "--json",
                        .. more,
                    ])
                )
                    .Json.AsArray()
                    .Select(point => Results(point!)),
            ];
        Assert.Equal(await Sweep(), await Sweep("--cluster", nodes.Seed));
        Assert.Empty(((NodeProcess[])[nodes.Front, nodes.Back]).SelectMany(node => Directory.GetFileSystemEntries(node.Folder)));
    }

    [Fact]
    public async Task A_role_that_no_node_has_fails_the_run()
    {
        var settings = Set($"node.seeds={nodes.Seed} cluster.placement=stage cluster.stages.channel=radio cluster.patience=4s");
        (await Jscd(["run", "--input", SmallPicture(), "--out", NewPath(), .. settings])).AssertRefused(
            "no node with the role radio",
            exitCode: 1
        );
    }

    [Fact]
    public async Task Bad_input_that_only_a_node_finds_is_still_bad_input() =>
        (
            await Jscd(["run", "--input", SmallPicture(), "--out", NewPath(), "--cluster", nodes.Seed, .. Set("source.bpp=0.01")])
        ).AssertRefused("bpp");

    [Theory]
    [InlineData("frame", 2 * 4 * 2)]
    [InlineData("stage", 4)]
    public async Task A_slow_consumer_holds_back_the_source_and_every_node(string placement, int credit)
    {
        var scenario = Scenario
            .Default.With("node.seeds", nodes.Seed)
            .With("cluster.placement", placement)
            .With("scheme", "chase")
            .With("channel.ebn0-db", "7");
        await using var runner = await GraphRunner.StartAsync(scenario, default);
        var (taken, consumed, mostAhead, busyMs) = (0, 0, 0, new List<double>());
        void Consume()
        {
            // Each wait is long enough for the nodes to do all the frames, were they let.
            for (var wait = 0; consumed == 20 && wait < 3; wait++)
            {
                Thread.Sleep(1000);
                busyMs.Add(Loads(runner).Sum(load => load.BusyMs.Values.Sum()));
            }

            mostAhead = Math.Max(mostAhead, Volatile.Read(ref taken) - ++consumed);
        }

        var frames = Enumerable.Range(0, 80).Select(frame => new SourceFrame(Interlocked.Increment(ref taken) - 1, Pictures.Small));
        await runner.RunAsync(RunSetup.Of(scenario), frames, new RunHooks(), _ => Consume(), default);
        Assert.Equal((80, busyMs[1]), (consumed, busyMs[2]));
        Assert.InRange(mostAhead, 2, credit + 1);
    }

    private static IEnumerable<NodeLoad> Loads(GraphRunner runner) =>
        runner
            .Node!.WithRole("worker")
            .Select(node => runner.Node.AskAsync<NodeLoad>(node.Address, new LoadQuery(), TimeSpan.FromMinutes(1), default).Result);

    // All but the wall's times.
    private static string Results(JsonNode run) =>
        string.Join(
            '\n',
            ((string[])["digest", "frames", "clean_psnr_db", "feedback", "latency_ms", "channel", "link", "details", "gain"])
                .Concat(
                    from receiver in (string[])["joint", "separate"]
                    from field in (string[])["psnr_db", "ssim", "ber", "iterations"]
                    select $"{receiver}.{field}"
                )
                .Select(path => $"{path} {run.At(path)?.ToJsonString()}")
        );
}
