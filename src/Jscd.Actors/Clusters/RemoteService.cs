using Akka.Actor;
using Jscd.Actors.Clusters.Jobs;
using Jscd.Actors.Clusters.Membership;
using Jscd.Actors.Clusters.Messages;
using Jscd.Actors.Graph;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Clusters;

/// <summary>What is to be run on other nodes, and on how many.</summary>
/// <param name="Order">The first message of each session.</param>
/// <param name="Role">That a node must have.</param>
/// <param name="MostNodes">1 for a stage.</param>
/// <param name="Window">The jobs that a node may hold at once.</param>
/// <param name="CanMove">False for a stage whose state depends on all the jobs so far.</param>
internal sealed record ServicePlan(ServiceOrder Order, string Role, int MostNodes, int Window, bool CanMove = true);

/// <summary>Has jobs done by the nodes that have a role. It is a stream's way in to a <see cref="RouterActor"/>.</summary>
internal sealed class RemoteService : IDisposable
{
    private readonly ServiceStatus _status = new();
    private readonly ActorSystem _system;
    private readonly IActorRef _router;

    public RemoteService(ClusterNode node, ServicePlan plan, RemoteTally tally)
    {
        // Done here and not in the actor, so that a message too large is the caller's error, and stages spread alike in every run.
        byte[] order = Payloads.Pack(plan.Order);
        Roster roster = node.Roster;
        Roster first = roster with { Others = tally.Claim(roster.WithRole(plan.Role), plan.MostNodes) };
        _system = node.System;
        _router = _system.ActorOf(
            Props.CreateBy(new Producer<RouterActor>(() => new RouterActor(node, plan, order, tally, _status, first)))
        );
    }

    /// <inheritdoc cref="ServiceStatus.Nodes"/>
    public int Nodes => _status.Nodes;

    public async Task<byte[]> AskAsync(byte[] request, FrameKey? key = null)
    {
        var job = new RemoteJob(request, key);
        _router.Tell(job, ActorRefs.NoSender);
        Task<byte[]> outcome = await Task.WhenAny(job.Reply.Task, _status.Failed).ConfigureAwait(false);
        return await outcome.ConfigureAwait(false);
    }

    /// <summary>The frame has left the stage, so its jobs need never be done again.</summary>
    public void Forget(FrameKey key) => _router.Tell(key, ActorRefs.NoSender);

    public void Dispose() => _system.Stop(_router);
}
