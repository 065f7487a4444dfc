using Akka.Actor;
using Akka.Streams;
using Jscd.Actors.Captures;
using Jscd.Actors.Measurement;
using Jscd.Actors.Placing;
using Jscd.Actors.RealPackets;
using Jscd.Actors.Sending;
using Jscd.Actors.Stages;
using Jscd.Clusters;
using Jscd.Clusters.Hosting;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Rtp.Receiving;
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

        // The capture says which frames were let in.
        using var graph = new RunGraph(_system, setup with { Timing = setup.Timing with { Admits = AdmitRule.All } });
        await Pump.RunAsync(materializer, frames, _ => Task.CompletedTask, graph.Replay(format, originalOf), consume, stop)
            .ConfigureAwait(false);
    }

    /// <summary>Encodes and packs frames, and hands each one's packets to a link outside this process.</summary>
    public async Task SendAsync(
        RunSetup setup,
        IEnumerable<SourceFrame> frames,
        RunHooks hooks,
        Action<Dispatch> send,
        CancellationToken stop
    )
    {
        using ActorMaterializer materializer = MaterializerFor(setup);
        using var graph = new RunGraph(_system, setup, hooks);
        await Pump.RunAsync(materializer, frames, graph.WaitUntilDueAsync, graph.Sent(), send, stop).ConfigureAwait(false);
    }

    /// <summary>Decodes frames that came in real packets, from the current one on.</summary>
    public async Task ReceiveAsync(
        RunSetup setup,
        IEnumerator<InboundFrame> frames,
        Arrivals arrivals,
        RunHooks hooks,
        Action<MeasuredFrame> consume,
        CancellationToken stop
    )
    {
        IEnumerable<InboundFrame> All()
        {
            do
            {
                yield return frames.Current;
            } while (frames.MoveNext());
        }

        using ActorMaterializer materializer = MaterializerFor(setup);
        using var graph = new RunGraph(_system, setup, hooks);
        await Pump.RunAsync(materializer, All(), _ => Task.CompletedTask, graph.Received(arrivals), consume, stop).ConfigureAwait(false);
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
            if (setup.Timing.TurnsFramesAway && Node is null)
            {
                await RehearseAsync(setup, picture, stop).ConfigureAwait(false);
            }
        }
    }

    /// <summary>The same for the sender alone, for no longer than <c>rtp.warm-up</c>.</summary>
    public async Task WarmUpSenderAsync(RunSetup setup, Picture picture, CancellationToken stop)
    {
        if (setup.Timing.Clock == ClockKind.Real && setup.Scenario.Get(RtpKeys.WarmUp) is > 0 and var mostMs)
        {
            using var enough = CancellationTokenSource.CreateLinkedTokenSource(stop);
            enough.CancelAfter(TimeSpan.FromMilliseconds(mostMs));
            RunSetup untimed = setup with
            {
                Scenario = setup.Scenario.With(Keys.EncodeOnce.Name, "off"),
                Timing = setup.Timing with { Clock = ClockKind.Virtual, DeadlineMs = null, Sender = null, FramesInFlight = 2 },
            };
            await SendAsync(untimed, WarmUp.Frames(picture, asClip: false), new RunHooks(), _ => { }, enough.Token).ConfigureAwait(false);
        }
    }

    /// <summary>The same for the receiver alone.</summary>
    /// <param name="scenario">The user's.</param>
    /// <param name="rows">Of the matrices of the payload to rehearse, or 0 for RFC 5371.</param>
    /// <param name="isScored">Whether the meter will have originals.</param>
    /// <param name="stop">Ends it early.</param>
    public async Task WarmUpReceiverAsync(Scenario scenario, int rows, bool isScored, CancellationToken stop)
    {
        Picture picture = ReceiverScenario.RehearsedPicture();
        using var feed = new RehearsalFeed(ReceiverScenario.RehearsedSender(scenario, rows), rows, picture);
        using IEnumerator<InboundFrame> frames = feed.Frames().GetEnumerator();
        if (frames.MoveNext())
        {
            RunSetup setup = ReceiverScenario.SetUp(scenario.WithStored(Keys.RetransmitRounds, "0"), rows, isLive: true);
            setup = setup with { Timing = setup.Timing with { DeadlineMs = null, FramesInFlight = 2 } };
            var arrivals = new Arrivals(setup, feed, frames.Current, (_, _) => isScored ? picture : null);
            await ReceiveAsync(setup, frames, arrivals, new RunHooks(), _ => { }, stop).ConfigureAwait(false);
        }
    }

    public ValueTask DisposeAsync() => Node?.DisposeAsync() ?? new ValueTask(_system.Terminate());

    // Under overload no core is spare for the compiler, so the real clock's own code and the keeping of scores get a turn too.
    private async Task RehearseAsync(RunSetup setup, Picture picture, CancellationToken stop)
    {
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(stop);
        enough.CancelAfter(WarmUp.MostRehearsal);
        var timekeeper = new Timekeeper(setup.Description);
        var totals = new RunTotals(setup.Description);
        await RunAsync(
                setup,
                WarmUp.Paced(picture, asClip: !setup.Input.AreTrials),
                new RunHooks { Still = picture },
                frame => totals.Add(timekeeper.Settle(frame.Score, frame.Ticket).Score),
                enough.Token
            )
            .ConfigureAwait(false);
    }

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
