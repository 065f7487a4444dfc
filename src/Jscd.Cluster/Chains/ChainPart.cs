using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Membership;
using Jscd.Clusters.Messages;
using MessagePack;

namespace Jscd.Clusters.Chains;

/// <summary>One process's part in one attempt at a run: which stages it has, and its ends of the streams to the others.</summary>
/// <remarks>Each node's counts ride on with the messages that it sends, and so reach the run no later than the last frame.</remarks>
/// <param name="node">This process.</param>
/// <param name="layout">Of the attempt.</param>
/// <param name="tally">Null except in the run's own process.</param>
internal sealed class ChainPart(Incarnation node, ChainLayout layout, IUsageTally? tally = null) : IDisposable
{
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly SharedKillSwitch _streams = KillSwitches.Shared("chain");
    private readonly CancellationTokenSource _disposed = new();
    private readonly Dictionary<string, Usage> _unsent = [];
    private readonly List<IActorRef> _actors = [];
    private readonly string _address = $"{node.Address}";
    private readonly string _name = tally is null ? NodeSettings.NameOf(node.Address) : "";
    private RunsClock? _runsClock;

    public Incarnation Node => node;

    /// <summary>Completes when a stream to another node breaks. Fails when the work does, as it would anywhere.</summary>
    public Task Ended => _ended.Task;

    /// <summary>The run's own <see cref="Monotonic"/> time.</summary>
    public double RunsMs => _runsClock?.NowMs ?? Monotonic.NowMs;

    public bool Has(string stage) => layout.AddressOf(stage) == _address;

    public bool AreTogether(string stage, string other) => layout.AddressOf(stage) == layout.AddressOf(other);

    public Task FollowRunsClockAsync() => (_runsClock = new RunsClock(node, Address.Parse(layout.Run))).FollowAsync(_disposed.Token);

    /// <summary>Has it end with this part.</summary>
    public void Own(IDisposable stages) => _disposed.Token.Register(stages.Dispose);

    public void Break() => _ended.TrySetResult();

    public Exception FailedBy(Exception error)
    {
        // Akka's own errors tell of a stream or a system that has gone, which is no fault of the work.
        Exception cause = Faults.CauseOf(error);
        if (node.IsMember && cause.GetType().Namespace?.StartsWith(nameof(Akka), StringComparison.Ordinal) != true)
        {
            _ended.TrySetException(cause);
        }

        Break();
        return error;
    }

    public void CountJob() => Count(new Usage(_name, Jobs: 1));

    public void CountRoundTrip(TimeSpan time) => Count(new Usage(_name, RoundTripsMs: [time.TotalMilliseconds]));

    /// <param name="edge">It starts here.</param>
    /// <param name="options">For the messages.</param>
    public Sink<T, NotUsed> Send<T>(Edge edge, MessagePackSerializerOptions options) =>
        Flow.Create<T>()
            .Select(message =>
            {
                byte[] bytes = Payloads.Pack(new Letter<T>(message, edge.LeadsBack ? [] : TakeUnsent()), options);
                tally?.AddOwnBytes(bytes.Length);
                return bytes;
            })
            .SelectError(FailedBy)
            .Via(Watched<byte[]>())
            .Via(Payloads.Split)
            .ToMaterialized(StreamRefs.SourceRef<Piece>(), (_, offer) =>
            {
                Start(() => new OutboxActor(this, AddressOf(edge.To), InboxOf(edge), offer));
                return NotUsed.Instance;
            });

    /// <param name="edge">It ends here.</param>
    /// <param name="options">For the messages.</param>
    public Source<T, NotUsed> Receive<T>(Edge edge, MessagePackSerializerOptions options)
    {
        var offered = new TaskCompletionSource<ISourceRef<Piece>>(TaskCreationOptions.RunContinuationsAsynchronously);
        Start(() => new InboxActor(this, AddressOf(edge.From), offered), InboxOf(edge));
        return Source
            .FromTask(offered.Task)
            .ConcatMany(pieces => pieces.Source)
            .Via(PulseActor.Listen(node.Pulses, AddressOf(edge.From)))
            .Via(Watched<Piece>())
            .RecoverWithRetries(_ => Source.Empty<Piece>(), attempts: 1)
            .Concat(Source.Never<Piece>().Via(_streams.Flow<Piece>()))
            .Via(Payloads.Join)
            .Select(bytes =>
            {
                Letter<T> letter = Payloads.Unpack<Letter<T>>(bytes, options);
                tally?.AddOwnBytes(bytes.Length);
                Array.ForEach([new Usage(_name, Bytes: bytes.Length), .. letter.Usage], Count);
                return letter.Message;
            });
    }

    /// <summary>Passes all on until this part is disposed of.</summary>
    public IGraph<FlowShape<T, T>, SharedKillSwitch> Lasting<T>() => _streams.Flow<T>();

    /// <summary>The end of the run's own part.</summary>
    public Sink<T, NotUsed> Consume<T>(Action<T> take) => Flow.Create<T>().SelectError(FailedBy).To(Sink.ForEach(take));

    public void Dispose()
    {
        Break();
        _streams.Abort(new OperationCanceledException());
        _disposed.Cancel();
        lock (_actors)
        {
            _actors.ForEach(node.System.Stop);
        }
    }

    private Address AddressOf(string stage) => Address.Parse(layout.AddressOf(stage));

    private string InboxOf(Edge edge) => $"{layout.Id:N}~{edge.From}~{edge.To}";

    // An edge never ends while the attempt lasts. A broken one falls silent, so any error that reaches one is the work's own.
    private Flow<T, T, NotUsed> Watched<T>() =>
        Flow.Create<T>()
            .Via(_streams.Flow<T>())
            .WatchTermination(
                (_, ended) =>
                {
                    ended.ContinueWith(_ => Break(), TaskScheduler.Default);
                    return NotUsed.Instance;
                }
            );

    private void Start(Func<ActorBase> create, string? name = null)
    {
        lock (_actors)
        {
            _actors.Add(node.Start(create, name));
        }
    }

    private void Count(Usage usage)
    {
        if (tally is not null)
        {
            tally.Add(usage);
            return;
        }

        lock (_unsent)
        {
            _unsent[usage.Node] = _unsent.TryGetValue(usage.Node, out Usage? sofar) ? sofar.Plus(usage) : usage;
        }
    }

    private Usage[] TakeUnsent()
    {
        lock (_unsent)
        {
            Usage[] all = [.. _unsent.Values];
            _unsent.Clear();
            return all;
        }
    }
}

/// <summary>A stream from one stage to another.</summary>
/// <param name="From">A stage's name.</param>
/// <param name="To">Another's.</param>
/// <param name="LeadsBack">Whether it leads away from the run, so that counts must not go that way.</param>
internal sealed record Edge(string From, string To, bool LeadsBack = false);

internal sealed record Letter<T>(T Message, Usage[] Usage);
