using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Jscd.Actors.Measurement;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Clusters;
using Jscd.Clusters.Chains;
using Jscd.Clusters.Membership;
using Jscd.Clusters.Messages;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Actors.Placing;

/// <summary>What a node does for a run: the whole graph for some frames, or some stages for all of them.</summary>
internal sealed class WorkerServices : IServices
{
    private readonly Traffic _traffic = new();

    public Dictionary<string, double> BusyMs => _traffic.BusyMs;

    public Service Start(byte[] order, Incarnation node)
    {
        ServiceOrder wanted = WireFormat.Unpack<ServiceOrder>(order);
        var hooks = new RunHooks(Traffic: _traffic) { Still = wanted.Still };
        RunSetup setup = wanted.SetUp();
        return wanted.Stages is { } stages
            ? SomeStages(node, setup, hooks, stages)
            : WholeGraph(new RunGraph(node.System, setup, hooks), wanted);
    }

    // Each batch of frames gets one reply.
    private static Service WholeGraph(RunGraph graph, ServiceOrder order)
    {
        Queue<int> batchSizes = [];
        List<FrameReport> reports = [];
        IEnumerable<SourceFrame> Unbatch(byte[] job)
        {
            FrameOrder[] frames = WireFormat.Unpack<FrameOrder[]>(job);
            batchSizes.Enqueue(frames.Length);
            return Array.ConvertAll(frames, frame => frame.ToFrame(order.Still));
        }

        IEnumerable<byte[]> Batch(MeasuredFrame frame)
        {
            bool withPictures = order.ReturnsPictures || frame.Score.Frame == 0;
            reports.Add(new FrameReport(frame.Score, frame.Ticket, withPictures ? [frame.Joint, frame.Separate] : []));
            if (reports.Count < batchSizes.Peek())
            {
                return [];
            }

            byte[] reply = WireFormat.Pack(reports.ToArray());
            batchSizes.Dequeue();
            reports.Clear();
            return [reply];
        }

        return new Service(Flow.Create<byte[]>().SelectMany(Unbatch).Via(graph.Frames()).SelectMany(Batch), Task.CompletedTask, graph);
    }

    // Frames come from the stage before, and not through the session. Its one reply says that an edge has broken.
    private static Service SomeStages(Incarnation node, RunSetup setup, RunHooks hooks, StageOrder order)
    {
        var part = new ChainPart(node, order.Layout);
        var host = new StageHost(node.System, setup, hooks, part) { Memories = order.Memories, KeepsArrivals = order.KeepsArrivals };
        part.Own(host);
        Source.Empty<Ticketed<Picture>>().Via(EndToEnd.Of(host)).RunWith(Sink.Ignore<Outcome>(), node.System.Materializer());
        Task ready = host.Clock.IsReal ? part.FollowRunsClockAsync() : Task.CompletedTask;
        async Task<byte[]> BrokenAsync()
        {
            await part.Ended.ConfigureAwait(false);
            return Payloads.Pack("broken");
        }

        // The session must outlast that reply, or the run would take this node for the lost one.
        Source<byte[], NotUsed> news = Source.FromTask(BrokenAsync()).Concat(Source.Never<byte[]>());
        Flow<byte[], byte[], NotUsed> replies = Flow.Create<byte[]>().Merge(news, eagerComplete: true);
        return new Service(replies, ready, part);
    }
}
