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

    private static readonly Lock ConfigLock = new();
    private static int s_runs;

    private readonly int _run = Interlocked.Increment(ref s_runs);
    private readonly List<IActorRef> _actors = [];

    /// <summary>Starts an actor here. There is no time limit on its replies, since its death fails the flow.</summary>
    public Flow<Job<TRequest>, Served<TReply>, NotUsed> Start<TRequest, TReply>(string stage, Func<StageActor<TRequest, TReply>> create)
        where TRequest : class
        where TReply : class
    {
        IActorRef actor = system.ActorOf(
            Props.CreateBy(new Producer<StageActor<TRequest, TReply>>(create)).WithDispatcher(OwnThread()),
            $"{stage}~{_run}"
        );
        _actors.Add(actor);
        async Task<Served<TReply>> AskAsync(Job<TRequest> job)
        {
            Served<TReply> served = await actor.Ask<Served<TReply>>(job, Timeout.InfiniteTimeSpan).ConfigureAwait(false);
            traffic.AddBusyMs(stage, served.BusyMs);
            return served;
        }

        return Reach<TRequest, TReply>(stage, AskAsync).Via(Flow.Create<Served<TReply>>().Watch(actor));
    }

    /// <summary>A stage as a flow, wherever it is. Replies come in the order of the jobs.</summary>
    public Flow<Job<TRequest>, Served<TReply>, NotUsed> Reach<TRequest, TReply>(string stage, Func<Job<TRequest>, Task<Served<TReply>>> ask)
        where TRequest : class
        where TReply : class =>
        Flow.Create<Job<TRequest>>()
            .SelectAsync(requestsInFlight, async job =>
            {
                traffic.CountRequest(stage);
                Served<TReply> served = await ask(job).ConfigureAwait(false);
                traffic.CountReply(stage);
                return served;
            })
            .Named(stage);

    public void Dispose() => _actors.ForEach(system.Stop);

    // Heavy work on the default dispatcher would stall the streams that feed it. The system may be a user's, and lack this one.
    private string OwnThread()
    {
        lock (ConfigLock)
        {
            if (!system.Settings.Config.HasPath(Dispatcher))
            {
                system.Settings.InjectTopLevelFallback($"{Dispatcher} {{ type = PinnedDispatcher }}");
            }
        }

        return Dispatcher;
    }
}

/// <summary>Makes an actor by a function, where Akka would want an expression or reflection.</summary>
internal sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
    where TActor : ActorBase
{
    public Type ActorType => typeof(UntypedActor);

    public ActorBase Produce() => create();

    public void Release(ActorBase actor) { }
}
