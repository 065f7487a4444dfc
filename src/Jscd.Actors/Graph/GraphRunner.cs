using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Util;
using Jscd.Actors.Captures;
using Jscd.Actors.Clusters;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Core;
using Jscd.Imaging;

namespace Jscd.Actors.Graph;

/// <summary>An actor system that runs graphs, any number at once.</summary>
/// <remarks>
/// Asked to stop, a run takes no more frames, and has a short time to finish those in flight. It always does its first.
/// Frames are read and consumed on threads of their own, so a pipe that stalls holds the stream back by its credits alone.
/// </remarks>
internal sealed class GraphRunner : IAsyncDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly ActorSystem _system;
    private RemoteRun? _latestRemote;

    private GraphRunner(ActorSystem system, ClusterNode? node) => (_system, Node) = (system, node);

    /// <summary>Null unless the work goes to other nodes.</summary>
    public ClusterNode? Node { get; }

    /// <summary>How the latest run has used them.</summary>
    public ClusterSummary? LatestCluster => _latestRemote?.Summarise();

    /// <summary>Joins the scenario's cluster, or starts one for its workers, if it has either.</summary>
    public static async Task<GraphRunner> StartAsync(Scenario scenario, CancellationToken stop)
    {
        if (scenario.Get(Keys.Seeds).Length == 0 && scenario.Get(Keys.Nodes) == 0)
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

    /// <summary>Akka wraps the error of a task that had already failed when it first looked, and no other.</summary>
    public static Exception CauseOf(Exception error) => error is AggregateException { InnerException: { } inner } ? CauseOf(inner) : error;

    /// <summary>Sends frames, and hands each one's result to a consumer, in their order.</summary>
    /// <exception cref="InvalidInputException">If that comes from reading a frame, those before it have all been consumed.</exception>
    public async Task RunAsync(
        LinkSetup setup,
        IEnumerable<SourceFrame> frames,
        RunHooks hooks,
        Action<MeasuredFrame> consume,
        CancellationToken stop
    )
    {
        using RemoteRun? remote = _latestRemote = Node is null ? null : new RemoteRun(Node, setup, hooks);
        if (remote?.Placement == Placement.Frame)
        {
            await StreamAsync(setup, frames, _ => Task.CompletedTask, remote.Frames(), consume, stop).ConfigureAwait(false);
            return;
        }

        using var graph = new LinkGraph(_system, setup, hooks, remote);
        await StreamAsync(setup, frames, graph.WaitUntilDueAsync, graph.Link(), consume, stop).ConfigureAwait(false);
    }

    public async Task ReplayAsync(
        LinkSetup setup,
        IEnumerable<CapturedArrival> frames,
        PictureFormat format,
        Func<int, Picture?> originalOf,
        Action<MeasuredFrame> consume,
        CancellationToken stop
    )
    {
        using var graph = new LinkGraph(_system, setup);
        await StreamAsync(setup, frames, _ => Task.CompletedTask, graph.Replay(format, originalOf), consume, stop).ConfigureAwait(false);
    }

    /// <summary>
    /// Before a run on the real clock, sends a picture for a while unmeasured. Else its first frames would wait for the compiler.
    /// </summary>
    public async Task WarmUpAsync(LinkSetup setup, Picture picture, CancellationToken stop)
    {
        if (setup.Timing.Clock == ClockKind.Real)
        {
            LinkSetup untimed = setup with
            {
                Scenario = setup.Scenario.With(Keys.Placement.Name, ValueKinds.NameOf(Placement.Stage)),
                Timing = setup.Timing with { Clock = ClockKind.Virtual, DeadlineMs = null },
            };
            await RunAsync(untimed, WarmUp.Frames(picture), new RunHooks(), _ => { }, stop).ConfigureAwait(false);
        }
    }

    public ValueTask DisposeAsync() => Node?.DisposeAsync() ?? new ValueTask(_system.Terminate());

    // Where the stream may wait for the stages' work, it joins them on their threads, and so has none to wake.
    private ActorMaterializerSettings StreamSettings(ClockKind clock)
    {
        var usual = ActorMaterializerSettings.Create(_system);
        return clock == ClockKind.Virtual && Node is null ? usual.WithDispatcher(StageThreads.DispatcherFor(clock, _system)) : usual;
    }

    private async Task StreamAsync<TFrame>(
        LinkSetup setup,
        IEnumerable<TFrame> frames,
        Func<TFrame, Task> waitUntilDue,
        Flow<TFrame, MeasuredFrame, NotUsed> flow,
        Action<MeasuredFrame> consume,
        CancellationToken stop
    )
    {
        using ActorMaterializer materializer = ActorMaterializer.Create(_system, StreamSettings(setup.Timing.Clock));
        IEnumerator<TFrame> source = frames.GetEnumerator();
        InvalidInputException? inputFault = null;
        async Task<Option<(bool, TFrame)>> NextAsync(bool isFirst)
        {
            CancellationToken ending = isFirst ? CancellationToken.None : stop;
            try
            {
                if (await Task.Run(source.MoveNext, ending).WaitAsync(ending).ConfigureAwait(false))
                {
                    await waitUntilDue(source.Current).WaitAsync(ending).ConfigureAwait(false);
                    return (false, source.Current);
                }
            }
            catch (Exception error) when (error is OperationCanceledException or InvalidInputException)
            {
                inputFault = error as InvalidInputException;
            }

            return Option<(bool, TFrame)>.None;
        }

        var firstDone = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task all = Source
            .UnfoldAsync<bool, TFrame>(true, NextAsync)
            .Via(flow)
            .SelectAsync(1, frame => Task.Run(
                    () =>
                    {
                        consume(frame);
                        return firstDone.TrySetResult();
                    },
                    CancellationToken.None
                ))
            .SelectError(CauseOf)
            .RunWith(Sink.Ignore<bool>(), materializer);
        var stopped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using CancellationTokenRegistration onStop = stop.Register(stopped.SetResult);
        async Task OutOfGraceAsync()
        {
            await Task.WhenAll(stopped.Task, firstDone.Task).ConfigureAwait(false);
            await Task.Delay(Grace, CancellationToken.None).ConfigureAwait(false);
        }

        await (await Task.WhenAny(all, OutOfGraceAsync()).ConfigureAwait(false)).ConfigureAwait(false);
        if (inputFault is not null)
        {
            throw inputFault;
        }
    }
}
