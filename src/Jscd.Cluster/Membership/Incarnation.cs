using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors;
using Jscd.Clusters.Hosting;

namespace Jscd.Clusters.Membership;

/// <summary>One actor system's time in one cluster.</summary>
internal sealed class Incarnation
{
    private static readonly TimeSpan FarewellTime = TimeSpan.FromSeconds(2);

    private readonly TaskCompletionSource _joined = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Contacts> _over = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _removed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Cluster _cluster;
    private readonly ShutdownGate _gate;
    private readonly IActorRef _member;

    public Incarnation(Scenario scenario, NodeSettings settings, IServices? services, Action<Roster> publish)
    {
        Settings = settings;
        System = ActorSystems.Create(
            scenario,
            NodeConfig.Defaults,
            NodeConfig.Rules(settings),
            settings.Identity is { } identity ? [identity.ToSetup()] : []
        );
        _gate = new ShutdownGate(System);
        _cluster = Cluster.Get(System);
        _cluster.RegisterOnMemberRemoved(() => _removed.TrySetResult());
        Pulses = Start(() => new PulseActor(), PulseActor.Name);
        _member = Start(() => new MemberActor(this, publish), "member");
        Start(() => new HostActor(this, _member, services), HostActor.Name);
        if (settings.Identity is not null)
        {
            Start(() => new TlsWatchActor(this));
        }
    }

    public ActorSystem System { get; }

    public NodeSettings Settings { get; }

    /// <summary>The <see cref="PulseActor"/>.</summary>
    public IActorRef Pulses { get; }

    public Address Address => _cluster.SelfAddress;

    /// <summary>Fails if the first join does.</summary>
    public Task Joined => _joined.Task;

    /// <summary>Completes when this system is of no more use, with the nodes that the next should look for.</summary>
    public Task<Contacts> Over => _over.Task;

    /// <summary>Completes when Akka's cluster has stopped in this system.</summary>
    public Task Removed => _removed.Task;

    public bool IsMember => Joined.IsCompletedSuccessfully && !Over.IsCompleted;

    public bool Knows(Address node) => _cluster.State.Members.Any(member => member.Address == node);

    public IActorRef Start(Func<ActorBase> create, string? name = null) => System.ActorOf(Producer.Of(create), name);

    public void Seek(JoinPlan plan) => _member.Tell(plan, ActorRefs.NoSender);

    public void NoteJoined() => _joined.TrySetResult();

    /// <summary>Does nothing once the node has joined.</summary>
    public void NoteRefused(ClusterException reason) => _joined.TrySetException(reason);

    public void NoteOver(Contacts contacts) => _over.TrySetResult(contacts);

    public async Task EndAsync(bool takesLeave)
    {
        // Stopped first, so that it does not take our own leaving for a fault.
        System.Stop(_member);
        if (takesLeave && !Removed.IsCompleted && _cluster.State.Members.Except(_cluster.State.Unreachable).Count > 1)
        {
            _gate.Open();
            _cluster.Leave(Address);
            await Task.WhenAny(Removed, Task.Delay(FarewellTime)).ConfigureAwait(false);
        }

        await Task.WhenAny(System.Terminate(), Task.Delay(FarewellTime)).ConfigureAwait(false);
    }
}
