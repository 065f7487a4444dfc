using System.Diagnostics;
using Akka;
using Akka.Streams.Dsl;
using Jscd.Actors.Clusters.Messages;
using Jscd.Actors.Graph;
using Jscd.Actors.Loop;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Serilog;

namespace Jscd.Actors.Clusters;

internal enum Placement
{
    Frame,
    Stage,
}

/// <summary>One run's use of other nodes: each runs the whole graph for some frames, or else one stage for all of them.</summary>
internal sealed class RemoteRun(ClusterNode node, LinkSetup setup, RunHooks hooks) : IDisposable
{
    /// <summary>The role of a stage that stays in the run's own process.</summary>
    public const string Local = "local";

    // The credit gate is the real limit.
    private const int MostFramesOut = 1 << 16;

    private readonly List<RemoteService> _services = [];
    private readonly RemoteTally _tally = new();

    public Placement Placement { get; } = Choose(setup, hooks);

    public ClusterSummary Summarise() => _tally.Summarise(Placement);

    /// <summary>
    /// Results come in order. Twice as many frames are out as the nodes hold, so that one slow frame does not idle them all.
    /// </summary>
    public Flow<SourceFrame, MeasuredFrame, NotUsed> Frames()
    {
        var order = ServiceOrder.For(ServiceOrder.Frames, setup, hooks.Still, hooks.NeedsPictures || hooks.Still is null);
        RemoteService workers = Open(
            new ServicePlan(order, ServiceOrder.Frames, setup.Scenario.Get(Keys.MostNodes) ?? int.MaxValue, setup.FramesInFlight)
        );
        var assembler = new FrameAssembler(setup);
        async Task<(SourceFrame Frame, FrameReport Report)> SendAsync(SourceFrame frame)
        {
            Picture? picture = frame.Picture == hooks.Still ? null : frame.Picture;
            byte[] request = Payloads.Pack(new FrameOrder(frame.Frame, picture, frame.DueMs, frame.IntervalMs));
            return (frame, Payloads.Unpack<FrameReport>(await workers.AskAsync(request).ConfigureAwait(false)));
        }

        int Credits() => 2 * setup.FramesInFlight * Math.Max(1, workers.Nodes);
        return BidiFlow
            .FromGraph(new CreditGate<SourceFrame, SourceFrame, MeasuredFrame>(Credits, frame => frame, _ => true, 0))
            .Join(
                Flow.Create<SourceFrame>().SelectAsync(MostFramesOut, SendAsync).Select(done => assembler.Assemble(done.Frame, done.Report))
            );
    }

    /// <returns>Null if the stage stays here.</returns>
    public Func<Job<TRequest>, Task<Served<TReply>>>? Stage<TRequest, TReply>(StageKind<TRequest, TReply> kind)
        where TRequest : class
        where TReply : class
    {
        if (setup.Scenario.Get(kind.Role) is not (not Local and var role))
        {
            return null;
        }

        bool canMove = kind.Name != Places.Channel || !setup.ChannelHasState;
        RemoteService stage = Open(
            new ServicePlan(ServiceOrder.For(kind.Name, setup), role, MostNodes: 1, setup.RequestsInFlight, canMove)
        );
        return async job =>
        {
            long start = Stopwatch.GetTimestamp();
            byte[] reply = await stage.AskAsync(Payloads.Pack(job), (job.Request as LoopJob)?.Key).ConfigureAwait(false);
            Served<TReply> served = Payloads.Unpack<Served<TReply>>(reply);
            if (served.Reply is SourceReply { Verdict: not null })
            {
                _tally.AddRoundTrip(Stopwatch.GetElapsedTime(start));
            }
            else if (served.Reply is LoopReply { EndsFrame: true } last)
            {
                stage.Forget(last.Key);
            }

            return served;
        };
    }

    public void Dispose() => _services.ForEach(service => service.Dispose());

    private static Placement Choose(LinkSetup setup, RunHooks hooks)
    {
        string? obstacle =
            setup.NeedsFramesInTurn ? "this scenario's timing or bursts make each frame depend on those before it"
            : hooks.Tap is not null || hooks.Controls is not null ? "a capture or a dashboard needs the whole link in one place"
            : null;
        if (obstacle is not null && setup.Scenario.Get(Keys.Placement) == Placement.Frame)
        {
            Log.ForContext("Stage", "cluster").Warning("{Obstacle:l}, so the work is placed by stage", obstacle);
        }

        return obstacle is null ? setup.Scenario.Get(Keys.Placement) : Placement.Stage;
    }

    private RemoteService Open(ServicePlan plan)
    {
        _services.Add(new RemoteService(node, plan, _tally));
        return _services[^1];
    }
}
