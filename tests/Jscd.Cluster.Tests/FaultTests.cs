using System.Diagnostics;
using System.Text.Json.Nodes;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Cli;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

public sealed class FaultTests : ClusterRig
{
    private const int Frames = 120;

    private static readonly Scenario Iterating = Defaults.With("channel.ebn0-db=4.1 source.bpp=2 compare=off");
    private static readonly Lazy<Task<(string Digest, ClusterSummary? Cluster)>> InOneProcess = new(() => Send(Iterating));

    private readonly List<NodeProcess> _nodes = [];

    [Fact]
    public async Task A_killed_worker_changes_no_result_and_one_that_joins_gets_work()
    {
        var seed = await Start(3);
        Task<string>? late = null;
        var (digest, cluster) = await Send(Iterating.With("node.seeds", seed), frame =>
        {
            if (frame == 30)
            {
                _nodes[0].Kill();
                late = Add("--seeds", _nodes[1].Address.Result).Address;
            }

            // The last frames trickle, so that there is work left when the new node is ready for it.
            Thread.Sleep(frame == 60 && late!.Result.Length > 0 ? 5000 : 0);
        });
        Assert.Equal((await InOneProcess.Value).Digest, digest);
        Assert.Equal(Frames, cluster!.JobsByNode.Values.Sum());
        Assert.Contains(await late!, cluster.JobsByNode.Keys);
    }

    [Fact]
    public async Task Stages_whose_node_is_killed_in_mid_frame_go_on_elsewhere_with_the_links_queue_and_bursts()
    {
        var link = Iterating
            .With("link.rate", "2Mbit/s")
            .With("channel.model", "gilbert-elliott")
            .With("channel.gemodel.p", "2")
            .With("channel.gemodel.r", "10")
            .With("deadline", "200ms");
        var seed = await Add("--roles", "encoder,packetizer,channel-decoder").Address;
        string[] others = ["--seeds", seed, "--roles", "channel,source-decoder"];
        await Add(others).Address;
        void Replace(int frame)
        {
            if (frame == 20 && Add(others).Address.Result.Length > 0)
            {
                _nodes[1].Kill();
            }
        }

        var (digest, cluster) = await Send(link.With("node.seeds", seed).With("cluster.placement", "stage"), Replace, frames: 40);
        Assert.Equal((await Send(link, frames: 40)).Digest, digest);
        Assert.True(cluster!.JobsRedone > 0);
    }

    [SkippableFact]
    public async Task A_worker_that_is_paused_and_continued_loses_and_repeats_no_frame()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGSTOP.");
        List<int> order = [];
        var (digest, cluster) = await Send(Iterating.With("node.seeds", await Start(2)), frame =>
        {
            order.Add(frame);
            if (frame is 30 or 80)
            {
                _nodes[1].Signal(frame == 30 ? "STOP" : "CONT");
            }
        });
        Assert.Equal((await InOneProcess.Value).Digest, digest);
        Assert.Equal(Enumerable.Range(0, Frames), order);
        Assert.Equal((Frames, true), (cluster!.JobsByNode.Values.Sum(), cluster.JobsRedone > 0));
    }

    [Fact]
    public async Task With_no_node_left_a_run_fails_and_keeps_its_finished_frames()
    {
        var (folder, video) = (NewPath(), new MemoryStream());
        var settings = Set($"node.seeds={await Start(1)} cluster.patience=5s input.frames=100000");
        var run = Jscd(["run", "--input", SmallPicture(), "--video-out", "-", "--out", folder, .. settings], null, video, null, default);
        while (video.Length < 5 * Pictures.Small.Format.Pixels && !run.IsCompleted)
        {
            await Task.Delay(20);
        }

        _nodes[0].Kill();
        Assert.Equal(1, (await run).ExitCode);
        Assert.Contains("no node with the role worker", (await run).Error);
        Assert.InRange(JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))!.Number("frames.delivered"), 5, 99_999);
    }

    [SkippableFact]
    public async Task Workers_end_when_the_run_that_started_them_is_killed()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The test finds the workers in /proc.");
        var start = OwnProgram.With([
            "run",
            "--input",
            SmallPicture(),
            "--nodes",
            "2",
            "--video-out",
            "-",
            "--out",
            NewPath(),
            .. Set("input.frames=100000"),
        ]);
        using var run = Process.Start(start)!;
        await run.StandardOutput.BaseStream.ReadExactlyAsync(new byte[2 * Pictures.Small.Format.Pixels]);
        var workers = Directory
            .GetDirectories($"/proc/{run.Id}/task")
            .SelectMany(thread => Read($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .ToArray();
        run.Kill();
        Assert.Equal(2, workers.Length);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (workers.Any(worker => Read($"/proc/{worker}/cmdline").Length > 0))
        {
            await Task.Delay(50, patience.Token);
        }
    }

    private static string Read(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            return "";
        }
    }

    private static async Task<(string Digest, ClusterSummary? Cluster)> Send(
        Scenario scenario,
        Action<int>? onFrame = null,
        int frames = Frames
    )
    {
        var setup = RunSetup.Of(scenario);
        var recorder = new RunRecorder(setup.Description);
        await using var runner = await GraphRunner.StartAsync(scenario, default);
        void Consume(MeasuredFrame frame)
        {
            recorder.Add(frame);
            onFrame?.Invoke(frame.Score.Frame);
        }

        var all = Enumerable.Range(0, frames).Select(frame => new SourceFrame(frame, Pictures.Small));
        await runner.RunAsync(setup, all, new RunHooks(), Consume, default).WaitAsync(TimeSpan.FromMinutes(3));
        return (recorder.Close()!.Summary.Digest, runner.LatestCluster);
    }

    private NodeProcess Add(params string[] arguments)
    {
        _nodes.Add(StartNode(arguments));
        return _nodes[^1];
    }

    private async Task<string> Start(int count)
    {
        var seed = await Add().Address;
        await Task.WhenAll([.. Enumerable.Range(1, count - 1).Select(_ => Add("--seeds", seed).Address)]);
        return seed;
    }
}
