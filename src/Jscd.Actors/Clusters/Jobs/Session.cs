using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors.Clusters.Membership;

namespace Jscd.Actors.Clusters.Jobs;

internal enum SessionState
{
    /// <summary>The node has yet to answer.</summary>
    Calling,

    /// <summary>It is taking the order and setting up, which may be slow.</summary>
    Preparing,

    Ready,
}

/// <summary>What the router knows of one <see cref="SessionActor"/>.</summary>
internal sealed class Session(IActorRef actor, Incarnation via, UniqueAddress node)
{
    public IActorRef Actor => actor;

    public Address Address => node.Address;

    public SessionState State { get; set; }

    /// <summary>The jobs that await a reply, in the order that the replies will come in.</summary>
    public Queue<RemoteJob> Sent { get; } = [];

    public bool IsOn(Roster roster) => roster.Via == via && roster.Others.Any(member => member.UniqueAddress == node);
}
