using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Membership;
using Jscd.Clusters.Messages;

namespace Jscd.Clusters;

/// <summary>What other nodes talk to. A session is a stream of jobs, which it answers with a stream of replies in the same order.</summary>
/// <param name="node">Whose it is.</param>
/// <param name="member">Its <see cref="MemberActor"/>.</param>
/// <param name="services">Null in the process of a run, which takes no work.</param>
internal sealed class HostActor(Incarnation node, IActorRef member, IServices? services) : UntypedActor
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
                Sender.Tell(NodeLoad.OfThisProcess(services?.BusyMs ?? []));
                break;
            case TimeQuery:
                Sender.Tell(new NodeTime(Monotonic.NowMs));
                break;
            case ISourceRef<Piece> jobs when services is not null:
                Serve(jobs.Source.Via(PulseActor.Listen(node.Pulses, Sender.Path.Address)).Via(Payloads.Join), services)
                    .Via(Payloads.Split)
                    .RunWith(StreamRefs.SourceRef<Piece>(), Context.System.Materializer())
                    .PipeTo(Sender);
                break;
        }
    }

    private static async Task<byte[]> GreetingAsync(Service service)
    {
        await service.Ready.ConfigureAwait(false);
        return Payloads.Pack(Protocol.Version);
    }

    // The first reply says that the service is ready. A failure is the last.
    private Source<byte[], NotUsed> Serve(Source<byte[], NotUsed> jobs, IServices offered) =>
        jobs.PrefixAndTail(1)
            .Where(session => session.Item1.Count > 0)
            .ConcatMany(session =>
            {
                Service service = offered.Start(session.Item1[0], node);
                return session
                    .Item2.Via(service.Replies)
                    .Prepend(Source.FromTask(GreetingAsync(service)))
                    .WatchTermination(
                        (_, ended) =>
                        {
                            ended.ContinueWith(_ => service.Parts.Dispose(), TaskScheduler.Default);
                            return NotUsed.Instance;
                        }
                    );
            })
            .Recover(error => Payloads.PackFailure(Faults.CauseOf(error)));
}
