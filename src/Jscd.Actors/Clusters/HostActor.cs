using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Clusters.Membership;
using Jscd.Actors.Clusters.Messages;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Core;

namespace Jscd.Actors.Clusters;

/// <summary>What other nodes talk to. A session is a stream of jobs, which it answers with a stream of replies in the same order.</summary>
internal sealed class HostActor(Incarnation node, IActorRef member, Traffic traffic) : UntypedActor
{
    public const string Name = "host";

    private readonly HashSet<Address> _ofOtherVersions = [];

    public static string PathOn(Address node) => $"{node}/user/{Name}";

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Hello hello:
                if (hello.Version != node.Settings.Version && _ofOtherVersions.Add(Sender.Path.Address))
                {
                    ClusterLog.Warn(Protocol.Mismatch(NodeSettings.NameOf(Sender.Path.Address), hello.Version, node.Settings.Version));
                }

                Sender.Tell(new Hello(node.Settings.Version, node.IsMember));
                break;
            case CensusQuery or Invitation:
                member.Forward(message);
                break;
            case LoadQuery:
                Sender.Tell(NodeLoad.OfThisProcess(traffic));
                break;
            case ISourceRef<Piece> jobs when node.Settings.IsWorker:
                Serve(jobs.Source.Via(PulseActor.Listen(node.Pulses, Sender.Path.Address)).Via(Payloads.Join))
                    .Via(Payloads.Split)
                    .RunWith(StreamRefs.SourceRef<Piece>(), Context.System.Materializer())
                    .PipeTo(Sender);
                break;
        }
    }

    private static Flow<byte[], byte[], NotUsed> WholeGraph(LinkGraph graph, ServiceOrder order) =>
        Flow.Create<byte[]>()
            .Select(Payloads.Unpack<FrameOrder>)
            .Select(frame => new SourceFrame(
                frame.Frame,
                frame.Picture ?? order.Still ?? throw new InvalidInputException("a frame has no picture"),
                frame.DueMs
            )
            {
                IsTrial = true,
                IntervalMs = frame.IntervalMs,
            })
            .Via(graph.Link())
            .Select(frame => Payloads.Pack(ReportOf(frame, withPictures: order.ReturnsPictures || frame.Score.Frame == 0)));

    private static FrameReport ReportOf(MeasuredFrame frame, bool withPictures)
    {
        ReceiverView?[] views = withPictures ? [frame.Joint, frame.Separate] : [null, null];
        ReceiverReport[] receivers =
        [
            .. frame.Ticket.Journeys.Zip(views, (journey, view) => new ReceiverReport([.. journey.Steps], journey.Link, view)),
        ];
        return new FrameReport(frame.Score, frame.Ticket.Conditions.EbN0Db, frame.Ticket.Conditions.Loss, receivers);
    }

    // The first reply says that the service is ready. A failure is the last.
    private Source<byte[], NotUsed> Serve(Source<byte[], NotUsed> jobs) =>
        jobs.PrefixAndTail(1)
            .Where(session => session.Item1.Count > 0)
            .ConcatMany(session =>
            {
                (Flow<byte[], byte[], NotUsed> service, IDisposable actors) = Start(Payloads.Unpack<ServiceOrder>(session.Item1[0]));
                return session
                    .Item2.Via(service)
                    .Prepend(Source.Single(Payloads.Pack(Protocol.Version)))
                    .WatchTermination(
                        (_, ended) =>
                        {
                            ended.ContinueWith(_ => actors.Dispose(), TaskScheduler.Default);
                            return NotUsed.Instance;
                        }
                    );
            })
            .Recover(error => Payloads.PackFailure(error is StageFailedException ? error : error.GetBaseException()));

    private (Flow<byte[], byte[], NotUsed> Service, IDisposable Actors) Start(ServiceOrder order)
    {
        LinkSetup setup = order.SetUp();
        if (order.Service == ServiceOrder.Frames)
        {
            var graph = new LinkGraph(node.System, setup, new RunHooks(Traffic: traffic));
            return (WholeGraph(graph, order), graph);
        }

        StageKind stage = Array.Find(StageKind.All, kind => kind.Name == order.Service)
            ?? throw new InvalidInputException("there is no such stage");
        var host = new StageHost(node.System, setup, traffic);
        return (stage.Serve(host, setup), host);
    }
}
