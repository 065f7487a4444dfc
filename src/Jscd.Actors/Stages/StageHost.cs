using Akka;
using Akka.Actor;
using Akka.Streams.Dsl;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Jscd.Actors.Placing;
using Jscd.Actors.Timing;
using Jscd.Clusters.Chains;
using Jscd.Clusters.Hosting;
using Jscd.Imaging;
using Jscd.Scenarios;

namespace Jscd.Actors.Stages;

/// <summary>What one process has of a run. It starts the actors that are placed there, and stops them all afterwards.</summary>
/// <remarks>
/// Every process builds the same graph. A <see cref="Hop"/> cuts it wherever two stages are on different nodes, so the stages that
/// are elsewhere get no messages here.
/// </remarks>
internal sealed class StageHost : IDisposable
{
    /// <summary>A frame that is given up at the source needs no credit, but keeps its place in the order. This bounds their memory.</summary>
    public const int MostGivenUp = 256;

    private static int s_hosts;

    private readonly int _number = Interlocked.Increment(ref s_hosts);
    private readonly List<IActorRef> _actors = [];
    private readonly ActorSystem _system;
    private readonly RunHooks _hooks;

    /// <param name="system">For the actors.</param>
    /// <param name="setup">The run's.</param>
    /// <param name="hooks">Its observers in this process.</param>
    /// <param name="chain">Null if this process has all the stages.</param>
    public StageHost(ActorSystem system, RunSetup setup, RunHooks? hooks = null, ChainPart? chain = null)
    {
        _system = system;
        _hooks = hooks ?? new RunHooks();
        Setup = setup;
        Chain = chain;
        Codings = new Codings(setup);
        Clock = new RunClock(setup.Timing, Codings, new PreciseTimer(chain is null ? null : () => chain.RunsMs), _hooks.Timed);
    }

    public RunSetup Setup { get; }

    public ChainPart? Chain { get; }

    public Codings Codings { get; }

    public RunClock Clock { get; }

    /// <summary>The picture of every frame, if there is only one.</summary>
    public Picture? Still => _hooks.Still;

    /// <summary>Whether a decoded frame takes along what the channel delivered, for a capture.</summary>
    public bool KeepsArrivals { get; init; }

    /// <summary>What the stages had after the last finished frame. Null if none will ever have to move.</summary>
    public StageMemory[]? Memories { get; init; }

    /// <summary>The most messages that can wait for one stage.</summary>
    public int MostWaiting => (2 * Setup.RequestsInFlight) + MostGivenUp;

    public StageClock ClockOf(string stage) => new(Clock, stage, Memories);

    /// <summary>Starts a stage's actor, if it is placed here.</summary>
    public Flow<TRequest, Served<TReply>, NotUsed> Serve<TRequest, TReply>(string stage, Func<StageActor<TRequest, TReply>> create)
        where TReply : notnull
    {
        if (Chain?.Has(stage) == false)
        {
            return Flow.FromSinkAndSource(Nowhere<TRequest>(), Source.Empty<Served<TReply>>());
        }

        StageActor<TRequest, TReply> Create()
        {
            StageActor<TRequest, TReply> created = create();
            created.BorrowsCores = Setup.Scenario.Get(Keys.ShareCores);
            return created;
        }

        IActorRef actor = _system.ActorOf(
            Producer.Of(Create).WithDispatcher(StageThreads.DispatcherFor(Setup.Timing.Clock, _system)),
            $"{stage}~{_number}"
        );
        _actors.Add(actor);
        Traffic traffic = _hooks.Traffic ?? new Traffic();
        void CountReply(Served<TReply> served)
        {
            traffic.AddWork(stage, served.BusyMs, served.BorrowedMs);
            traffic.CountReply(stage);
            Chain?.CountJob();
        }

        return Flow.Create<TRequest>()
            .Select(request =>
            {
                traffic.CountRequest(stage);
                return request;
            })
            .Via(new ActorFlow<TRequest, Served<TReply>>(actor, MostWaiting, CountReply))
            .Named(stage);
    }

    /// <summary>The same, for a stage that puts its own time on the ticket.</summary>
    public Flow<TRequest, TReply, NotUsed> Stage<TRequest, TReply>(string stage, Func<StageActor<TRequest, TReply>> create)
        where TReply : notnull => Serve(stage, create).Select(served => served.Reply);

    /// <summary>The way from one stage to another: nothing at all in one process, and a stream reference between two.</summary>
    public Flow<TMessage, TMessage, NotUsed> Hop<TMessage>(string from, string to, bool leadsBack = false)
    {
        if (Chain is null || Chain.AreTogether(from, to))
        {
            return Flow.Create<TMessage>();
        }

        var edge = new Edge(from, to, leadsBack);
        return Flow.FromSinkAndSource(
            Chain.Has(from) ? Chain.Send<TMessage>(edge, WireFormat.Options) : Nowhere<TMessage>(),
            Chain.Has(to) ? Chain.Receive<TMessage>(edge, WireFormat.Options) : Source.Empty<TMessage>()
        );
    }

    public void Dispose()
    {
        _actors.ForEach(_system.Stop);
        Clock.Dispose();
    }

    private static Sink<TMessage, NotUsed> Nowhere<TMessage>() => Sink.Ignore<TMessage>().MapMaterializedValue(_ => NotUsed.Instance);
}
