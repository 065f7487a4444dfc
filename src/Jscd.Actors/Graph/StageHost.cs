using Akka;
using Akka.Actor;
using Akka.Streams.Dsl;
using Jscd.Actors.Live;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;

namespace Jscd.Actors.Graph;

/// <summary>Starts the actors of one run, gives each as a flow, and stops them all afterwards.</summary>
internal sealed class StageHost(ActorSystem system, LinkSetup setup, Traffic traffic) : IDisposable
{
    private static int s_runs;

    private readonly int _run = Interlocked.Increment(ref s_runs);
    private readonly List<IActorRef> _actors = [];

    /// <summary>Starts an actor here.</summary>
    public Flow<Job<TRequest>, Served<TReply>, NotUsed> Start<TRequest, TReply>(string stage, Func<StageActor<TRequest, TReply>> create)
        where TRequest : class
        where TReply : class
    {
        IActorRef actor = system.ActorOf(
            Props
                .CreateBy(new Producer<StageActor<TRequest, TReply>>(create))
                .WithDispatcher(StageThreads.DispatcherFor(setup.Timing.Clock, system)),
            $"{stage}~{_run}"
        );
        _actors.Add(actor);
        void CountReply(Served<TReply> served)
        {
            traffic.AddBusyMs(stage, served.BusyMs);
            traffic.CountReply(stage);
        }

        return Flow.Create<Job<TRequest>>()
            .Select(job =>
            {
                traffic.CountRequest(stage);
                return job;
            })
            .Via(new ActorStage<Job<TRequest>, Served<TReply>>(actor, setup.RequestsInFlight + LinkGraph.MostGivenUp, CountReply))
            .Named(stage);
    }

    /// <summary>A stage on another node. Replies come in the order of the jobs.</summary>
    public Flow<Job<TRequest>, Served<TReply>, NotUsed> Reach<TRequest, TReply>(string stage, Func<Job<TRequest>, Task<Served<TReply>>> ask)
        where TRequest : class
        where TReply : class =>
        Flow.Create<Job<TRequest>>()
            .SelectAsync(setup.RequestsInFlight + LinkGraph.MostGivenUp, async job =>
            {
                traffic.CountRequest(stage);
                Served<TReply> served = await ask(job).ConfigureAwait(false);
                traffic.CountReply(stage);
                return served;
            })
            .Named(stage);

    public void Dispose() => _actors.ForEach(system.Stop);
}

/// <summary>Makes an actor by a function, where Akka would want an expression or reflection.</summary>
internal sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
    where TActor : ActorBase
{
    public Type ActorType => typeof(UntypedActor);

    public ActorBase Produce() => create();

    public void Release(ActorBase actor) { }
}
