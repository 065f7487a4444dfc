using Akka.Actor;
using Akka.Remote;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Membership;
using Jscd.Clusters.Messages;
using Jscd.Core;

namespace Jscd.Clusters.Jobs;

/// <summary>A pair of stream references to one node: jobs go out, and the replies come back to its owner in their order.</summary>
/// <remarks>A stream reference hangs when its peer is killed. This stops on any fault, and its owner watches for that.</remarks>
internal sealed class SessionActor(Incarnation via, Address node, byte[] order, int window, IActorRef owner) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan KnockInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan OpeningTime = TimeSpan.FromSeconds(30);

    private readonly SharedKillSwitch _streams = KillSwitches.Shared("session");
    private IActorRef? _host;
    private IActorRef? _jobs;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Context.Watch(owner);
        Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));

        // For a while after a broken connection Akka drops messages in silence, so the session opens only once one has got through.
        Self.Tell(new Knock());
        Timers.StartPeriodicTimer(nameof(Knock), new Knock(), KnockInterval);
    }

    protected override void PostRestart(Exception reason) => Context.Stop(Self);

    protected override void PostStop() => _streams.Shutdown();

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Knock:
                Context.ActorSelection(HostActor.PathOn(node)).Tell(new Identify(null));
                break;
            case ActorIdentity { Subject: { } host } when _host is null:
                Timers.CancelAll();
                _host = Context.Watch(host);
                SendJobs(host);
                break;
            case ISourceRef<Piece> replies:
                owner.Tell(new Opened());
                TakeReplies(replies);
                break;
            case RemoteJob job:
                _jobs.Tell(job.Request);
                break;
            case Status.Failure { Cause: var error }:
                Fail(Faults.CauseOf(error));
                break;
            case DisassociatedEvent broken when broken.RemoteAddress == node:
            case Terminated or Status.Success:
                Context.Stop(Self);
                break;
        }
    }

    // Its owner never sends more than the window, so the buffer cannot overflow.
    private void SendJobs(IActorRef host)
    {
        IActorRef self = Self;
        (_jobs, Task<ISourceRef<Piece>> offer) = Source
            .ActorRef<byte[]>(window + 1, OverflowStrategy.Fail)
            .Via(_streams.Flow<byte[]>())
            .Via(Payloads.Split)
            .ToMaterialized(StreamRefs.SourceRef<Piece>(), Keep.Both)
            .Run(Context.System.Materializer());
        _jobs.Tell(order);
        offer.PipeTo(host, self);
        Timers.StartSingleTimer(nameof(Opened), new Status.Failure(new TimeoutException("the node did not take the session")), OpeningTime);
    }

    private void TakeReplies(ISourceRef<Piece> replies)
    {
        Timers.CancelAll();
        IActorRef self = Self;
        replies
            .Source.Via(_streams.Flow<Piece>())
            .Via(PulseActor.Listen(via.Pulses, node))
            .Via(Payloads.Join)
            .RunForeach(
                reply =>
                {
                    Payloads.ThrowIfFailure(reply);
                    owner.Tell(new Replied(reply), self);
                },
                Context.System.Materializer()
            )
            .PipeTo(self, success: () => new Status.Success(null));
    }

    private void Fail(Exception error)
    {
        if (error is InvalidInputException or ClusterException)
        {
            owner.Tell(new Refused(error));
        }

        ClusterLog.Debug(error, $"A session with {NodeSettings.NameOf(node)} ended");
        Context.Stop(Self);
    }

    /// <summary>The node has taken the session, and is being sent the order.</summary>
    internal sealed record Opened;

    /// <summary>The first says that the node is ready for jobs.</summary>
    internal sealed record Replied(byte[] Reply);

    /// <summary>The work itself has failed, as it would on any node.</summary>
    internal sealed record Refused(Exception Cause);

    private sealed record Knock;
}
