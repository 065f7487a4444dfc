using System.Diagnostics;
using Akka;
using Akka.Streams.Dsl;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Clusters;
using Jscd.Clusters.Jobs;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Actors.Placing;

/// <summary>Placement by frame: each node runs the whole graph. Frames that depend on each other all go to one.</summary>
/// <remarks>A message costs the run's process more than a frame's scores do, so frames that carry no pictures go in batches.</remarks>
internal sealed class RemoteFrames : IDisposable
{
    /// <summary>That of the nodes that run the whole graph.</summary>
    public const string Role = "worker";

    private const int MostInBatch = 64;
    private const double MostBatchSeconds = 1;

    // Batches grow with the run, so that the frames still out when it ends or is stopped are few beside those done.
    private const int BatchesDoneForGrowth = 8;

    // The credit gate is the real limit.
    private const int MostBatchesOut = 1 << 16;

    private readonly RunSetup _setup;
    private readonly RunHooks _hooks;
    private readonly RemoteService _workers;
    private readonly bool _isInTurn;
    private readonly bool _carriesPictures;
    private readonly long _start = Stopwatch.GetTimestamp();
    private int _done;

    public RemoteFrames(ClusterNode node, RunSetup setup, RunHooks hooks, IUsageTally tally)
    {
        _setup = setup;
        _hooks = hooks;
        _isInTurn = setup.NeedsFramesInTurn;
        _carriesPictures = hooks.NeedsPictures || hooks.Still is null;

        // One node that has all of a clip's frames knows what stands in for a lost one, so its pictures need not come back.
        bool returnsPictures = _isInTurn ? hooks.NeedsPictures : _carriesPictures;
        ServiceOrder order = ServiceOrder.For(setup) with { Still = hooks.Still, ReturnsPictures = returnsPictures };
        int mostNodes = _isInTurn ? 1 : setup.Scenario.Get(ClusterKeys.MostNodes) ?? int.MaxValue;
        _workers = new RemoteService(node, new ServicePlan(WireFormat.Pack(order), Role, mostNodes, Window, _isInTurn), tally);
    }

    private int Window => _setup.FramesInFlight;

    private int Nodes => Math.Max(1, _workers.Nodes);

    public IEnumerable<SourceFrame[]> Batches(IEnumerable<SourceFrame> frames)
    {
        List<SourceFrame> batch = [];
        foreach (SourceFrame frame in frames)
        {
            batch.Add(frame);
            if (batch.Count >= BatchSize())
            {
                yield return [.. batch];
                batch.Clear();
            }
        }

        if (batch.Count > 0)
        {
            yield return [.. batch];
        }
    }

    /// <summary>Results come in order. Twice as many batches are out as the nodes hold, so that a slow one does not idle them all.</summary>
    public Flow<SourceFrame[], MeasuredFrame[], NotUsed> Flow()
    {
        var assembler = new FrameAssembler(rescores: !_isInTurn);
        var gate = new CreditGate<SourceFrame[], SourceFrame[], MeasuredFrame[]>(() => 2 * Window * Nodes, batch => batch);
        return BidiFlow
            .FromGraph(gate)
            .Join(
                Akka.Streams.Dsl.Flow.Create<SourceFrame[]>()
                    .SelectAsync(MostBatchesOut, SendAsync)
                    .Select(done => done.Frames.Zip(done.Reports, assembler.Assemble).ToArray())
            );
    }

    public void Dispose() => _workers.Dispose();

    private int BatchSize()
    {
        double doneByEach = (double)Volatile.Read(ref _done) / Nodes;
        double byTime = MostBatchSeconds * doneByEach / Stopwatch.GetElapsedTime(_start).TotalSeconds;
        return _carriesPictures ? 1 : (int)Math.Clamp(Math.Min(byTime, doneByEach / BatchesDoneForGrowth), 1, MostInBatch);
    }

    private async Task<(SourceFrame[] Frames, FrameReport[] Reports)> SendAsync(SourceFrame[] frames)
    {
        // A worker that has only some of a clip's frames scores each as a trial of its own.
        FrameOrder[] orders = Array.ConvertAll(frames, frame => FrameOrder.For(frame, _hooks.Still, frame.IsTrial || !_isInTurn));
        byte[] reply = await _workers.AskAsync(WireFormat.Pack(orders), frames.Length).ConfigureAwait(false);
        Interlocked.Add(ref _done, frames.Length);
        return (frames, WireFormat.Unpack<FrameReport[]>(reply));
    }
}
