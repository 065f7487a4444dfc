using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Captures;
using Jscd.Actors.Clusters;
using Jscd.Actors.Live;
using Jscd.Actors.Loop;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Graph;

/// <summary>What can watch or steer a run from outside. The tap sees what the channel delivers, frame by frame.</summary>
internal sealed record RunHooks(Action<Ticket, Reception[]>? Tap = null, LiveControls? Controls = null, Traffic? Traffic = null)
{
    /// <summary>The picture of every frame, if there is only one.</summary>
    public Picture? Still { get; init; }

    /// <summary>Whether the consumer looks at the pictures of frames after the first.</summary>
    public bool NeedsPictures { get; init; }

    /// <summary>On the real clock, gets each step's work and time.</summary>
    public Action<TimedWork>? Timed { get; init; }
}

/// <summary>Wires the actors of one run.</summary>
/// <remarks><code>
/// frames -> Encoder -> Packetizer -> Channel -> ChannelDecoder -- Estimate --> SourceDecoder -> Meter -> outputs
///        |          |                                 ^------------ Verdict --------'             ^
///        '----------'------------------------ the truth ------------------------------------------'
/// </code></remarks>
internal sealed class LinkGraph : IDisposable
{
    /// <summary>A frame that is given up at the source needs no credit, but keeps its place in the order. This bounds their memory.</summary>
    public const int MostGivenUp = 256;

    private readonly LinkSetup _setup;
    private readonly RunHooks _hooks;
    private readonly StageHost _host;
    private readonly ForwardClock _forward;
    private readonly RemoteRun? _remote;

    public LinkGraph(ActorSystem system, LinkSetup setup, RunHooks? hooks = null, RemoteRun? remote = null)
    {
        _remote = remote;
        _setup = setup;
        _hooks = hooks ?? new RunHooks();
        Clock = new RunClock(setup.Timing, setup.Receivers, _hooks.Timed);
        _host = new StageHost(system, setup, _hooks.Traffic ?? new Traffic());
        _forward = new ForwardClock(Clock, setup.Schedule, _hooks.Controls, encodes: setup.Given is null);
    }

    public RunClock Clock { get; }

    /// <summary>The source is paced on the real clock, and when someone watches.</summary>
    public Task WaitUntilDueAsync(SourceFrame frame) =>
        (Clock.IsReal || _hooks.Controls is not null) && frame.DueMs > Clock.Wall.NowMs
            ? Clock.Wall.WaitUntilAsync(frame.DueMs)
            : Task.CompletedTask;

    public Flow<SourceFrame, MeasuredFrame, NotUsed> Link()
    {
        Flow<Ticketed<SourceStream>, Ticketed<DecodedFrame?[]>, NotUsed> transmission = Packetizer().Via(Channel()).Via(Decoders());
        return WithinCredit(
            (SourceFrame frame) => new Admitted(frame.Picture, _forward.Admit(frame)),
            admitted => admitted.Frame.Body is not null,
            Bypassed(
                    Flow.Create<Admitted>()
                        .Select(admitted => admitted.Frame)
                        .Via(Encoder())
                        .Via(Bypassed(transmission, sent => sent, (sent, decoded) => (Sent: sent.Body, Decoded: decoded))),
                    admitted => admitted.Original,
                    (original, link) => new Delivery(link.Decoded.Ticket, new Truth(original, link.Sent), link.Decoded.Body!)
                )
                .Via(Meter())
        );
    }

    /// <summary>The receiving half alone, for what a channel delivered earlier.</summary>
    public Flow<CapturedArrival, MeasuredFrame, NotUsed> Replay(PictureFormat format, Func<int, Picture?> originalOf) =>
        WithinCredit(
            (CapturedArrival arrival) => _forward.Resume(arrival, format),
            _ => true,
            Decoders()
                .Select(decoded => new Delivery(
                    decoded.Ticket,
                    new Truth(originalOf(decoded.Ticket.Frame), null, IsReplay: true),
                    decoded.Body!
                ))
                .Via(Meter())
        );

    public void Dispose()
    {
        _host.Dispose();
        Clock.Dispose();
    }

    private Flow<Ticketed<SourceFrame>, Ticketed<SourceStream>, NotUsed> Encoder() => Timed(Stage(StageKind.Encoder), _forward.Encoded);

    private Flow<Ticketed<SourceStream>, Ticketed<Sending[]>, NotUsed> Packetizer() => Timed(Stage(StageKind.Packetizer), _forward.Packed);

    private Flow<Ticketed<Sending[]>, Ticketed<Reception[]>, NotUsed> Channel() =>
        Timed(Stage(StageKind.Channel), _forward.Carried)
            .Select(delivered =>
            {
                _hooks.Tap?.Invoke(delivered.Ticket, delivered.Body ?? []);
                return delivered;
            });

    // Each receiver's copy of a frame goes round the loop by itself.
    private Flow<Ticketed<Reception[]>, Ticketed<DecodedFrame?[]>, NotUsed> Decoders() =>
        BidiFlow
            .FromGraph(new FeedbackJunction(Clock, MostFramesAtWork()))
            .Join(EitherDecoder(Stage(StageKind.ChannelDecoder), Stage(StageKind.SourceDecoder)));

    // Where frames interact on the virtual clock, each needs the bookings of all before it, so they take their turns.
    // Otherwise, more than it takes to keep the cores busy would only push each other out of the cache.
    private int MostFramesAtWork() =>
        Clock.IsReal ? int.MaxValue
        : Clock.Settings.FramesInteract ? 1
        : _remote is null ? (2 * Environment.ProcessorCount) - 1
        : int.MaxValue;

    private Flow<Delivery, MeasuredFrame, NotUsed> Meter() =>
        Flow.Create<Delivery>()
            .Select(delivery => new Job<Delivery>(delivery.Ticket.Frame, delivery))
            .Via(_host.Start(Places.Meter, () => new MeterActor(new Meter(_setup.Scheme))))
            .Select(served =>
            {
                Ticket ticket = served.Reply!.Ticket;
                _hooks.Timed?.Invoke(new TimedWork(ticket.Frame, [new Work(Chore.Score, ticket.Format.Pixels)], served.BusyMs));
                return served.Reply;
            });

    private static Flow<LoopJob, Served<LoopReply>, NotUsed> EitherDecoder(
        Flow<Job<ChannelJob>, Served<ChannelReply>, NotUsed> channelDecoder,
        Flow<Job<SourceJob>, Served<SourceReply>, NotUsed> sourceDecoder
    ) =>
        Flow.FromGraph(
            GraphDsl.Create(builder =>
            {
                static Flow<LoopJob, Served<LoopReply>, NotUsed> InLoop<TJob, TReply>(Flow<Job<TJob>, Served<TReply>, NotUsed> decoder)
                    where TJob : LoopJob
                    where TReply : LoopReply =>
                    Flow.Create<LoopJob>()
                        .Select(job => new Job<TJob>(job.Key.Frame, (TJob)job))
                        .Via(decoder)
                        .Select(served => new Served<LoopReply>(served.Reply, served.BusyMs));
                UniformFanOutShape<LoopJob, LoopJob> fork = builder.Add(new Partition<LoopJob>(2, job => job is ChannelJob ? 0 : 1));
                UniformFanInShape<Served<LoopReply>, Served<LoopReply>> meet = builder.Add(new Merge<Served<LoopReply>>(2));
                builder.From(fork.Out(0)).Via(InLoop(channelDecoder)).To(meet.In(0));
                builder.From(fork.Out(1)).Via(InLoop(sourceDecoder)).To(meet.In(1));
                return new FlowShape<LoopJob, Served<LoopReply>>(fork.In, meet.Out);
            })
        );

    private Flow<Job<TRequest>, Served<TReply>, NotUsed> Stage<TRequest, TReply>(StageKind<TRequest, TReply> kind)
        where TRequest : class
        where TReply : class =>
        _remote?.Stage(kind) is { } elsewhere ? _host.Reach(kind.Name, elsewhere) : _host.Start(kind.Name, () => kind.Create(_setup));

    // The ticket stays with the stream, and the actor gets only the message.
    private Flow<Ticketed<TIn>, Ticketed<TOut>, NotUsed> Timed<TIn, TReply, TOut>(
        Flow<Job<TIn>, Served<TReply>, NotUsed> stage,
        Func<Ticket, TReply, double, TOut> record
    )
        where TIn : class
        where TReply : class
        where TOut : class =>
        Bypassed(
            Flow.Create<Ticketed<TIn>>().Select(frame => new Job<TIn>(frame.Ticket.Frame, frame.Body)).Via(stage),
            frame => frame.Ticket,
            (ticket, served) => new Ticketed<TOut>(ticket, served.Reply is null ? null : record(ticket, served.Reply, served.BusyMs))
        );

    // Where frames interact and share virtual cores, even a frame's encoding needs all the bookings of those before it.
    private Flow<TIn, MeasuredFrame, NotUsed> WithinCredit<TIn, TAdmitted>(
        Func<TIn, TAdmitted> admit,
        Func<TAdmitted, bool> isGoing,
        Flow<TAdmitted, MeasuredFrame, NotUsed> flow
    )
    {
        int credits = !Clock.IsReal && Clock.Settings is { FramesInteract: true, Cores: not null } ? 1 : _setup.FramesInFlight;
        var gate = new CreditGate<TIn, TAdmitted, MeasuredFrame>(() => credits, admit, isGoing, Clock.IsReal ? MostGivenUp : 0);
        return BidiFlow.FromGraph(gate).Join(flow);
    }

    // Carries something of each input round a flow, where the flow cannot see it, to meet that input's output.
    private Flow<TIn, TJoined, NotUsed> Bypassed<TIn, TKept, TOut, TJoined>(
        Flow<TIn, TOut, NotUsed> flow,
        Func<TIn, TKept> keep,
        Func<TKept, TOut, TJoined> join
    ) =>
        Flow.FromGraph(
            GraphDsl.Create(builder =>
            {
                UniformFanOutShape<TIn, TIn> fork = builder.Add(new Broadcast<TIn>(2));
                FanInShape<TKept, TOut, TJoined> meet = builder.Add(ZipWith.Apply(join));
                builder
                    .From(fork)
                    .Via(Flow.Create<TIn>().Select(keep).Buffer(_setup.FramesInFlight + MostGivenUp, OverflowStrategy.Backpressure))
                    .To(meet.In0);
                builder.From(fork).Via(flow).To(meet.In1);
                return new FlowShape<TIn, TJoined>(fork.In, meet.Out);
            })
        );

    private sealed record Admitted(Picture Original, Ticketed<SourceFrame> Frame);
}
