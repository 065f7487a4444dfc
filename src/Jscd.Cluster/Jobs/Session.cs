using Akka.Actor;
using Akka.Cluster;
using Jscd.Clusters.Membership;

namespace Jscd.Clusters.Jobs;

internal enum SessionState
{
    /// <summary>The node has yet to answer.</summary>
    Calling,

    /// <summary>It is taking the order and setting up, which may be slow.</summary>
    Preparing,

    Ready,
}

/// <summary>What its owner knows of one <see cref="SessionActor"/>.</summary>
internal sealed class Session(IActorRef actor, Incarnation via, UniqueAddress node)
{
    public IActorRef Actor => actor;

    public Address Address => node.Address;

    public SessionState State { get; set; }

    /// <summary>The jobs that await a reply, in the order that the replies will come in.</summary>
    public Queue<RemoteJob> Sent { get; } = [];

    /// <returns>Null if that incarnation is ending. The next will bring a roster of its own.</returns>
    public static Session? TryOpen(Incarnation via, Member member, byte[] order, int window, IActorRef owner)
    {
        try
        {
            return new Session(via.Start(() => new SessionActor(via, member.Address, order, window, owner)), via, member.UniqueAddress);
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    public bool IsOn(Roster roster) => roster.Via == via && roster.Others.Any(member => member.UniqueAddress == node);
}
