using Akka;
using Akka.Actor;
using Akka.Streams.Dsl;
using Jscd.Actors.Live;
using Jscd.Actors.Stages;

namespace Jscd.Actors.Graph;

/// <summary>Starts the actors of one run, gives each as a flow, and stops them all afterwards.</summary>
internal sealed class StageHost(ActorSystem system, int requestsInFlight, Traffic traffic) : IDisposable
{
    private const string Dispatcher = "jscd-stage-dispatcher";

    /// <summary>A thread for each stage. Heavy work on the default dispatcher would stall the streams that feed them.</summary>
    public const string DispatcherSettings = $"{Dispatcher} {{ type = PinnedDispatcher }}";

    private static int s_runs;

    private readonly int _run = Interlocked.Increment(ref s_runs);
    private readonly List<IActorRef> _actors = [];

    /// <summary>Replies come in the order of the requests. There is no time limit, since a stage's death fails the flow.</summary>
    public Flow<Job<TRequest>, Served<TReply>, NotUsed> Start<TRequest, TReply>(string stage, Func<StageActor<TRequest, TReply>> create)
        where TRequest : class
        where TReply : class
    {
        IActorRef actor = system.ActorOf(
            Props.CreateBy(new Producer<StageActor<TRequest, TReply>>(create)).WithDispatcher(Dispatcher),
            $"{stage}~{_run}"
        );
        _actors.Add(actor);
        async Task<Served<TReply>> AskAsync(Job<TRequest> job)
        {
            traffic.CountRequest(stage);
            Served<TReply> served = await actor.Ask<Served<TReply>>(job, Timeout.InfiniteTimeSpan).ConfigureAwait(false);
            traffic.CountReply(stage);
            return served;
        }

        return Flow.Create<Job<TRequest>>()
            .SelectAsync(requestsInFlight, AskAsync)
            .Via(Flow.Create<Served<TReply>>().Watch(actor))
            .Named(stage);
    }

    public void Dispose() => _actors.ForEach(system.Stop);

    private sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
        where TActor : ActorBase
    {
        public Type ActorType => typeof(UntypedActor);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor) { }
    }
}
