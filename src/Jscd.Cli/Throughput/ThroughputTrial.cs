using System.Collections.Concurrent;
using System.Diagnostics;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Jscd.Actors.Measurement;
using Jscd.Clusters;
using Jscd.Clusters.Messages;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Cli.Throughput;

/// <summary>One node's share of a measured run. A load of 1 is one core kept busy.</summary>
internal sealed record NodeShare(string Node, double Load, double CpuMsPerFrame, double MemoryMb);

/// <summary>One entry of <c>jscd throughput --json</c>. All its times are the wall's.</summary>
/// <param name="Placement"><c>frame</c>, <c>stage</c>, or <c>none</c> for one process.</param>
/// <param name="Nodes">The workers, without the run's own process.</param>
/// <param name="Frames">That were measured.</param>
/// <param name="Fps">Frames shown a second.</param>
/// <param name="MbitS">Of codestream.</param>
/// <param name="WireBytesPerFrame">Of jobs and replies.</param>
/// <param name="LatencyMs">From taking a frame to having its result, with the pipeline kept full.</param>
/// <param name="RoundTripMs">Of an estimate and its verdict, if they crossed the network.</param>
/// <param name="Loads">The run's own process first.</param>
/// <param name="BusyMsPerFrame">Of each stage, on all nodes together.</param>
/// <param name="Bottleneck">The busiest stage.</param>
/// <param name="Digest">The same in every row, unless the clock is real.</param>
internal sealed record ThroughputPoint(
    string Placement,
    int Nodes,
    int Frames,
    double Fps,
    double? MbitS,
    double WireBytesPerFrame,
    LatencySummary LatencyMs,
    LatencySummary? RoundTripMs,
    NodeShare[] Loads,
    Dictionary<string, double> BusyMsPerFrame,
    string Bottleneck,
    string Digest
)
{
    /// <summary>The frames that were shown.</summary>
    public int Delivered { get; init; }

    /// <summary>All frames a second, whatever became of them.</summary>
    public double SentFps { get; init; }

    /// <summary>Frames a second for each node, over the same with the fewest nodes of this placement.</summary>
    public double? Efficiency { get; init; }
}

/// <summary>Measures one placement on one number of nodes, after a warm-up that leaves start-up and compilation out.</summary>
internal static class ThroughputTrial
{
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(15);

    public static async Task<ThroughputPoint?> MeasureAsync(
        Scenario scenario,
        int nodes,
        bool pins,
        TimeSpan warmUp,
        CancellationToken stop
    )
    {
        var setup = RunSetup.Of(scenario);
        await using Venue venue = await Venue.OpenAsync(scenario, stop, pins);
        if (venue.Runner.Node?.Others.Count(member => member.Roles.Count > 0) is { } workers && workers < nodes)
        {
            throw new InvalidInputException($"--nodes asks for {nodes}, but the cluster has {workers}");
        }

        using var input = new InputFrames(scenario);
        setup = setup.For(input);
        var hooks = new RunHooks(Traffic: new Traffic()) { Still = input.IsStill ? input.First : null };
        using (var warm = CancellationTokenSource.CreateLinkedTokenSource(stop))
        {
            warm.CancelAfter(warmUp);
            IEnumerable<SourceFrame> endless = Enumerable.Range(0, int.MaxValue).Select(frame => input.Timed(frame, input.First));
            await venue.Runner.RunAsync(setup, endless, hooks, _ => { }, warm.Token);
        }

        Dictionary<string, NodeLoad> before = await LoadsAsync(venue.Runner.Node, hooks.Traffic!, stop);
        var recorder = new RunRecorder(setup.Description);
        (var latency, var takenAt) = (new TimeHistogram(), new ConcurrentQueue<long>());
        IEnumerable<SourceFrame> frames = input
            .Frames()
            .Select(frame =>
            {
                takenAt.Enqueue(Stopwatch.GetTimestamp());
                return frame;
            });
        await venue.Runner.RunAsync(
            setup,
            frames,
            hooks,
            frame =>
            {
                if (takenAt.TryDequeue(out long start) && frame.Score.Joint.IsShown)
                {
                    latency.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                }

                recorder.Add(frame);
            },
            stop
        );
        RunSummary? summary = recorder.Close()?.Summary;
        return summary is null || stop.IsCancellationRequested
            ? null
            : Describe(
                summary,
                venue.Runner.LatestCluster,
                nodes,
                latency,
                before,
                await LoadsAsync(venue.Runner.Node, hooks.Traffic!, stop)
            );
    }

    private static ThroughputPoint Describe(
        RunSummary summary,
        ClusterSummary? cluster,
        int nodes,
        TimeHistogram latency,
        Dictionary<string, NodeLoad> before,
        Dictionary<string, NodeLoad> after
    )
    {
        int frames = summary.Frames.Sent;
        string[] names = [.. after.Keys.Intersect(before.Keys)];
        Dictionary<string, double> busyMs = names
            .SelectMany(node =>
                after[node].BusyMs.Select(stage => (stage.Key, Ms: stage.Value - before[node].BusyMs.GetValueOrDefault(stage.Key)))
            )
            .GroupBy(stage => stage.Key)
            .OrderBy(stage => stage.Key, StringComparer.Ordinal)
            .ToDictionary(stage => stage.Key, stage => stage.Sum(node => node.Ms) / frames);
        double CpuMs(string node) => after[node].CpuMs - before[node].CpuMs;
        NodeShare ShareOf(string node) =>
            new(node, CpuMs(node) / 1000 / summary.Throughput.WallS, CpuMs(node) / frames, after[node].HeapBytes / 1e6);
        return new ThroughputPoint(
            cluster?.Placement ?? "none",
            nodes,
            frames,
            summary.Throughput.Fps,
            summary.Throughput.MbitS,
            (double)(cluster?.Bytes ?? 0) / frames,
            latency.Summarise() ?? LatencySummary.Unmeasured,
            cluster?.RoundTripMs,
            Array.ConvertAll(names, ShareOf),
            busyMs,
            busyMs.MaxBy(stage => stage.Value).Key,
            summary.Digest
        )
        {
            Delivered = summary.Frames.Delivered,
            SentFps = summary.Throughput.SentFps,
        };
    }

    private static async Task<Dictionary<string, NodeLoad>> LoadsAsync(ClusterNode? node, Traffic own, CancellationToken stop)
    {
        Dictionary<string, NodeLoad> loads = new() { ["run"] = NodeLoad.OfThisProcess(own.BusyMs) };
        foreach (Akka.Cluster.Member worker in node?.Others.Where(member => member.Roles.Count > 0) ?? [])
        {
            loads[NodeSettings.NameOf(worker.Address)] = await node!.AskAsync<NodeLoad>(worker.Address, new LoadQuery(), AnswerTime, stop);
        }

        return loads;
    }
}
