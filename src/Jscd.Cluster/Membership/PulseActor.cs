using System.Diagnostics;
using Akka;
using Akka.Actor;
using Akka.Cluster;
using Akka.Streams.Dsl;
using Jscd.Clusters.Messages;

namespace Jscd.Clusters.Membership;

/// <summary>Counts payload as a sign of life, since on a slow link it is what a node's heartbeats are queued behind.</summary>
/// <remarks>The sender's own questions wait in that queue too, so the receiver sends it a pulse unasked.</remarks>
internal sealed class PulseActor : UntypedActor
{
    public const string Name = "pulse";

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly Cluster _cluster = Cluster.Get(Context.System);

    /// <summary>Passes on the pieces that come from a node, and now and then tells this actor that they do.</summary>
    public static Flow<Piece, Piece, NotUsed> Listen(IActorRef pulses, Address node)
    {
        long toldAt = Stopwatch.GetTimestamp();
        return Flow.Create<Piece>()
            .Select(piece =>
            {
                if (Stopwatch.GetElapsedTime(toldAt) > Interval)
                {
                    toldAt = Stopwatch.GetTimestamp();
                    pulses.Tell(new Heard(node), ActorRefs.NoSender);
                }

                return piece;
            });
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Heard heard:
                CountHeartbeat(heard.Node);
                Context.ActorSelection($"{heard.Node}/user/{Name}").Tell(new Pulse());
                break;
            case Pulse:
                CountHeartbeat(Sender.Path.Address);
                break;
        }
    }

    // In a large cluster each node watches only a few. A heartbeat would add this one, which would then seem dead once it is idle.
    private void CountHeartbeat(Address node)
    {
        if (_cluster.FailureDetector.IsMonitoring(node))
        {
            _cluster.FailureDetector.Heartbeat(node);
        }
    }

    private sealed record Heard(Address Node);
}
