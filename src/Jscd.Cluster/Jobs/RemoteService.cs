using Akka.Actor;
using Jscd.Clusters.Hosting;

namespace Jscd.Clusters.Jobs;

/// <summary>What is to be run on other nodes, and on how many.</summary>
/// <param name="Order">The first message of each session.</param>
/// <param name="Role">That a node must have.</param>
/// <param name="MostNodes">At once.</param>
/// <param name="Window">The jobs that a node may hold at once.</param>
/// <param name="IsStateful">Whether each job builds on those before it, so that no other node can take over.</param>
internal sealed record ServicePlan(byte[] Order, string Role, int MostNodes, int Window, bool IsStateful = false);

/// <summary>Has jobs done by the nodes that have a role. It is a stream's way in to a <see cref="RouterActor"/>.</summary>
internal sealed class RemoteService : IDisposable
{
    private readonly ServiceStatus _status = new();
    private readonly ClusterNode _node;
    private readonly IActorRef _router;

    public RemoteService(ClusterNode node, ServicePlan plan, IUsageTally tally)
    {
        _node = node;
        _router = node.System.ActorOf(Producer.Of(() => new RouterActor(node, plan, tally, _status)));
    }

    /// <inheritdoc cref="ServiceStatus.Nodes"/>
    public int Nodes => _status.Nodes;

    public async Task<byte[]> AskAsync(byte[] request, int frames)
    {
        var job = new RemoteJob(request, frames);
        _router.Tell(job, ActorRefs.NoSender);
        Task<byte[]> outcome = await Task.WhenAny(job.Reply.Task, _status.Failed).ConfigureAwait(false);
        return await outcome.ConfigureAwait(false);
    }

    // The nodes are free at once, and not only when the router has stopped, since the caller's next work chooses among them.
    public void Dispose()
    {
        _node.Choice.ReleaseAll(_status);
        _node.System.Stop(_router);
    }
}
