using Akka.Actor;
using Akka.Streams;
using Jscd.Actors.Captures;
using Jscd.Actors.Measurement;
using Jscd.Actors.Placing;
using Jscd.Actors.Stages;
using Jscd.Clusters;
using Jscd.Clusters.Hosting;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Graph;

/// <summary>An actor system that runs graphs, any number at once.</summary>
internal sealed class GraphRunner : IAsyncDisposable
{
    private readonly ActorSystem _system;
    private RemoteRun? _latestRemote;

    private GraphRunner(ActorSystem system, ClusterNode? node)
    {
        _system = system;
        Node = node;
    }

    /// <summary>Null unless the work goes to other nodes.</summary>
    public ClusterNode? Node { get; }

    /// <summary>How the latest run has used them.</summary>
    public ClusterSummary? LatestCluster => _latestRemote?.Summarise();

    /// <summary>Joins the scenario's cluster, or starts one for its workers, if it has either.</summary>
    public static async Task<GraphRunner> StartAsync(Scenario scenario, CancellationToken stop)
    {
        if (scenario.Get(ClusterKeys.Seeds).Length == 0 && scenario.Get(ClusterKeys.Nodes) == 0)
        {
            return new GraphRunner(ActorSystems.CreateLocal(scenario), null);
        }

        var node = new ClusterNode(scenario, NodeSettings.Of(scenario, isWorker: false));
        try
        {
            await node.JoinAsync(node.Settings.Seeds, stop).ConfigureAwait(false);
            return new GraphRunner(node.System, node);
        }
        catch
        {
            await node.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Sends frames, and hands each one's result to a consumer, in their order.</summary>
    /// <exception cref="InvalidInputException">If that comes from reading a frame, those before it have all been consumed.</exception>
    public async Task RunAsync(
        RunSetup setup,
        IEnumerable<SourceFrame> frames,
        RunHooks hooks,
        Action<MeasuredFrame> consume,
        CancellationToken stop
    )
    {
        using RemoteRun? remote = _latestRemote = Node is null ? null : new RemoteRun(Node, setup, hooks);
        using ActorMaterializer materializer = MaterializerFor(setup);
        if (remote?.Frames is { } workers)
        {
            void ConsumeAll(MeasuredFrame[] batch) => Array.ForEach(batch, consume);
            await Pump.RunAsync(materializer, workers.Batches(frames), _ => Task.CompletedTask, workers.Flow(), ConsumeAll, stop)
                .ConfigureAwait(false);
            return;
        }

        // The real clock starts with the first frame, which must not wait for the nodes to set up.
        await (remote?.Stages?.Ready ?? Task.CompletedTask).ConfigureAwait(false);
        using var graph = new RunGraph(_system, setup, hooks);
        await Pump.RunAsync(materializer, frames, graph.WaitUntilDueAsync, graph.Frames(remote?.Stages?.Flow()), consume, stop)
            .ConfigureAwait(false);
    }

    public async Task ReplayAsync(
        RunSetup setup,
        IEnumerable<CapturedArrival> frames,
        PictureFormat format,
        Func<int, Picture?> originalOf,
        Action<MeasuredFrame> consume,
        CancellationToken stop
    )
    {
        using ActorMaterializer materializer = MaterializerFor(setup);
        using var graph = new RunGraph(_system, setup);
        await Pump.RunAsync(materializer, frames, _ => Task.CompletedTask, graph.Replay(format, originalOf), consume, stop)
            .ConfigureAwait(false);
    }

    /// <summary>
    /// Before a run on the real clock, sends a picture for a while unmeasured. Else its first frames would wait for the compiler.
    /// </summary>
    public async Task WarmUpAsync(RunSetup setup, Picture picture, CancellationToken stop)
    {
        if (setup.Timing.Clock == ClockKind.Real)
        {
            RunSetup untimed = setup with
            {
                Scenario = setup.Scenario.With(ClusterKeys.Placement.Name, ValueKinds.NameOf(Placement.Stage)),
                Timing = setup.Timing with { Clock = ClockKind.Virtual, DeadlineMs = null },
            };
            await RunAsync(
                    untimed,
                    WarmUp.Frames(picture, asClip: untimed.Timing.DecodesInTurn),
                    new RunHooks { Still = picture },
                    _ => { },
                    stop
                )
                .ConfigureAwait(false);
        }
    }

    public ValueTask DisposeAsync() => Node?.DisposeAsync() ?? new ValueTask(_system.Terminate());

    // Where the stream may wait for the stages' work, it joins them on their threads, and so has none to wake.
    private ActorMaterializer MaterializerFor(RunSetup setup)
    {
        var settings = ActorMaterializerSettings.Create(_system);
        if (setup.Timing.Clock == ClockKind.Virtual && Node is null)
        {
            settings = settings.WithDispatcher(StageThreads.DispatcherFor(ClockKind.Virtual, _system));
        }

        return ActorMaterializer.Create(_system, settings);
    }
}
