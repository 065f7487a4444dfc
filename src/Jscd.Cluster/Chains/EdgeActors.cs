using Akka.Actor;
using Akka.Remote;
using Akka.Streams;
using Jscd.Clusters.Messages;

namespace Jscd.Clusters.Chains;

/// <summary>One end of a stream between two nodes. A stream reference hangs when its peer is killed, so this watches the connection.</summary>
internal abstract class EdgeActor(ChainPart part, Address peer) : UntypedActor
{
    protected ChainPart Part => part;

    protected Address Peer => peer;

    protected override void PreStart() => Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));

    protected override void PostRestart(Exception reason) => part.Break();

    protected override void OnReceive(object message)
    {
        if (message is DisassociatedEvent broken && broken.RemoteAddress == peer)
        {
            part.Break();
        }
    }
}

/// <summary>The reading end. Its name is how the writing end finds it.</summary>
internal sealed class InboxActor(ChainPart part, Address peer, TaskCompletionSource<ISourceRef<Piece>> offered) : EdgeActor(part, peer)
{
    protected override void OnReceive(object message)
    {
        if (message is ISourceRef<Piece> pieces)
        {
            offered.TrySetResult(pieces);
        }

        base.OnReceive(message);
    }
}

/// <summary>The writing end. It knocks until the other node has set the inbox up, and then hands its stream over.</summary>
internal sealed class OutboxActor(ChainPart part, Address peer, string inbox, Task<ISourceRef<Piece>> offer)
    : EdgeActor(part, peer),
        IWithTimers
{
    private static readonly TimeSpan KnockInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan MostSilence = TimeSpan.FromSeconds(20);

    private readonly AwakeTime _silence = new(KnockInterval);
    private bool _isOpen;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        base.PreStart();
        Self.Tell(new Knock());
        Timers.StartPeriodicTimer(nameof(Knock), new Knock(), KnockInterval);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Knock when !_isOpen:
                Call();
                break;
            case ActorIdentity { Subject: { } found } when !_isOpen:
                _isOpen = true;
                Timers.CancelAll();
                offer.PipeTo(found, Self);
                break;
            case ActorIdentity:
                _silence.Reset();
                break;
            default:
                base.OnReceive(message);
                break;
        }
    }

    private void Call()
    {
        _silence.Count();
        if (_silence.Elapsed > MostSilence)
        {
            Part.Break();
        }
        else if (Part.Node.Knows(Peer))
        {
            // An order may name any address, but only members are called.
            Context.ActorSelection($"{Peer}/user/{inbox}").Tell(new Identify(null));
        }
    }

    private sealed record Knock;
}
