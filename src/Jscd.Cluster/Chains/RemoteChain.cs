using Akka;
using Akka.Actor;
using Akka.Streams.Dsl;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Jobs;

namespace Jscd.Clusters.Chains;

/// <summary>A flow whose stages are on several nodes, each of which hands its output straight to the next.</summary>
/// <param name="Roles">For each stage that is not in the run's own process, the role that its node must have.</param>
/// <param name="MostInside">The elements that may be in it at once.</param>
/// <param name="Order">What tells the node at an address to run its stages, from where the results so far leave off.</param>
/// <param name="OwnPart">The same for the run's own process.</param>
/// <param name="Finished">Sees each result in order, and so before any order that follows it.</param>
internal sealed record ChainPlan<TIn, TOut>(
    Dictionary<string, string> Roles,
    int MostInside,
    Func<ChainLayout, string, byte[]> Order,
    Func<ChainPart, (Flow<TIn, TOut, NotUsed> Flow, IDisposable Actors)> OwnPart,
    Action<TOut> Finished
);

/// <summary>A stream's way in to a <see cref="ChainActor{TIn, TOut}"/>.</summary>
internal sealed class RemoteChain<TIn, TOut> : IDisposable
{
    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ServiceStatus _status = new();
    private readonly ClusterNode _node;
    private readonly IActorRef _actor;
    private readonly int _mostInside;

    public RemoteChain(ClusterNode node, ChainPlan<TIn, TOut> plan, IUsageTally tally)
    {
        _node = node;
        _mostInside = plan.MostInside;
        _actor = node.System.ActorOf(Producer.Of(() => new ChainActor<TIn, TOut>(node, plan, tally, _status, _ready)));
        Ready = Task.WhenAny(_ready.Task, _status.Failed).Unwrap();
    }

    /// <summary>Completes when every stage first has its node.</summary>
    public Task Ready { get; }

    public Flow<TIn, TOut, NotUsed> Flow() => Akka.Streams.Dsl.Flow.Create<TIn>().SelectAsync(_mostInside, SendAsync);

    public void Dispose()
    {
        _node.Choice.ReleaseAll(_status);
        _node.System.Stop(_actor);
    }

    private async Task<TOut> SendAsync(TIn element)
    {
        var job = new ChainJob<TIn, TOut>(element, new TaskCompletionSource<TOut>(TaskCreationOptions.RunContinuationsAsynchronously));
        _actor.Tell(job, ActorRefs.NoSender);
        await Task.WhenAny((Task)job.Result.Task, _status.Failed).Unwrap().ConfigureAwait(false);
        return await job.Result.Task.ConfigureAwait(false);
    }
}

internal sealed record ChainJob<TIn, TOut>(TIn Element, TaskCompletionSource<TOut> Result);
