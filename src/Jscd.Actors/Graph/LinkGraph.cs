using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Captures;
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
internal sealed record RunHooks(Action<Ticket, Reception[]>? Tap = null, LiveControls? Controls = null, Traffic? Traffic = null);

/// <summary>Wires the actors of one run.</summary>
/// <remarks><code>
/// frames -> Encoder -> Packetizer -> Channel -> ChannelDecoder -- Estimate --> SourceDecoder -> Meter -> outputs
///        |          |                                 ^------------ Verdict --------'             ^
///        '----------'------------------------ the truth ------------------------------------------'
/// </code></remarks>
internal sealed class LinkGraph : IDisposable
{
    private readonly LinkSetup _setup;
    private readonly RunHooks _hooks;
    private readonly StageHost _host;
    private readonly ForwardClock _forward;

    public LinkGraph(ActorSystem system, LinkSetup setup, RunHooks? hooks = null)
    {
        (_setup, _hooks, Clock) = (setup, hooks ?? new RunHooks(), new RunClock(setup.Timing, setup.Receivers));
        _host = new StageHost(system, setup.FramesInFlight * setup.Receivers.Length, _hooks.Traffic ?? new Traffic());
        _forward = new ForwardClock(Clock, setup.Schedule, _hooks.Controls);
    }

    public RunClock Clock { get; }

    public Flow<SourceFrame, MeasuredFrame, NotUsed> Link()
    {
        Flow<Ticketed<SourceStream>, Ticketed<DecodedFrame?[]>, NotUsed> transmission = Packetizer().Via(Channel()).Via(Decoders());
        return WithinCredit(
            Bypassed(
                    Flow.Create<SourceFrame>().Select(_forward.Admit).Via(Encoder()).Via(Bypassed(transmission, sent => sent, (sent, decoded) => (Sent: sent.Body, Decoded: decoded))),
                    frame => frame.Picture,
                    (original, link) => new Delivery(link.Decoded.Ticket, new Truth(original, link.Sent), link.Decoded.Body!)
                )
                .Via(Meter())
        );
    }

    /// <summary>The receiving half alone, for what a channel delivered earlier.</summary>
    public Flow<CapturedArrival, MeasuredFrame, NotUsed> Replay(PictureFormat format, Func<int, Picture?> originalOf) =>
        WithinCredit(
            Flow.Create<CapturedArrival>()
                .Select(arrival => _forward.Resume(arrival, format))
                .Via(Decoders())
                .Select(decoded => new Delivery(decoded.Ticket, new Truth(originalOf(decoded.Ticket.Frame), null, IsReplay: true), decoded.Body!))
                .Via(Meter())
        );

    public void Dispose()
    {
        _host.Dispose();
        Clock.Dispose();
    }

    private Flow<Ticketed<SourceFrame>, Ticketed<SourceStream>, NotUsed> Encoder() =>
        Timed(_host.Start(Places.Encoder, () => new EncoderActor(_setup.Scheme.CreateSourceEncoder(), _setup.Scenario.Get(Keys.EncodeOnce))), _forward.Encoded);

    private Flow<Ticketed<SourceStream>, Ticketed<Sending[]>, NotUsed> Packetizer() =>
        Timed(_host.Start(Places.Packetizer, () => new PacketizerActor(_setup.Scheme.CreatePacketizer(), _setup.Receivers)), _forward.Packed);

    private Flow<Ticketed<Sending[]>, Ticketed<Reception[]>, NotUsed> Channel() =>
        Timed(_host.Start(Places.Channel, () => new ChannelActor(_setup.CreateMedium())), ForwardClock.Carried)
            .Select(delivered =>
            {
                _hooks.Tap?.Invoke(delivered.Ticket, delivered.Body ?? []);
                return delivered;
            });

    // Each receiver's copy of a frame goes round the loop by itself.
    private Flow<Ticketed<Reception[]>, Ticketed<DecodedFrame?[]>, NotUsed> Decoders() =>
        BidiFlow
            .FromGraph(new FeedbackJunction(Clock))
            .Join(
                EitherDecoder(
                    _host.Start(Places.ChannelDecoder, () => new ChannelDecoderActor(_setup.Scheme)),
                    _host.Start(Places.SourceDecoder, () => new SourceDecoderActor(_setup.Scheme))
                )
            );

    private Flow<Delivery, MeasuredFrame, NotUsed> Meter() =>
        Flow.Create<Delivery>()
            .Select(delivery => new Job<Delivery>(delivery.Ticket.Frame, delivery))
            .Via(_host.Start(Places.Meter, () => new MeterActor(new Meter(_setup.Scheme))))
            .Select(served => served.Reply!);

    private static Flow<LoopJob, Served<LoopReply>, NotUsed> EitherDecoder(
        Flow<Job<ChannelJob>, Served<LoopReply>, NotUsed> channelDecoder,
        Flow<Job<SourceJob>, Served<LoopReply>, NotUsed> sourceDecoder
    ) =>
        Flow.FromGraph(
            GraphDsl.Create(builder =>
            {
                static Flow<LoopJob, Job<TJob>, NotUsed> As<TJob>()
                    where TJob : LoopJob => Flow.Create<LoopJob>().Select(job => new Job<TJob>(job.Key.Frame, (TJob)job));
                UniformFanOutShape<LoopJob, LoopJob> fork = builder.Add(new Partition<LoopJob>(2, job => job is ChannelJob ? 0 : 1));
                UniformFanInShape<Served<LoopReply>, Served<LoopReply>> meet = builder.Add(new Merge<Served<LoopReply>>(2));
                builder.From(fork.Out(0)).Via(As<ChannelJob>().Via(channelDecoder)).To(meet.In(0));
                builder.From(fork.Out(1)).Via(As<SourceJob>().Via(sourceDecoder)).To(meet.In(1));
                return new FlowShape<LoopJob, Served<LoopReply>>(fork.In, meet.Out);
            })
        );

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

    private Flow<TIn, TOut, NotUsed> WithinCredit<TIn, TOut>(Flow<TIn, TOut, NotUsed> flow) =>
        BidiFlow.FromGraph(new CreditGate<TIn, TOut>(_setup.FramesInFlight)).Join(flow);

    // Carries something of each input round a flow, where the flow cannot see it, to meet that input's output.
    private Flow<TIn, TJoined, NotUsed> Bypassed<TIn, TKept, TOut, TJoined>(Flow<TIn, TOut, NotUsed> flow, Func<TIn, TKept> keep, Func<TKept, TOut, TJoined> join) =>
        Flow.FromGraph(
            GraphDsl.Create(builder =>
            {
                UniformFanOutShape<TIn, TIn> fork = builder.Add(new Broadcast<TIn>(2));
                FanInShape<TKept, TOut, TJoined> meet = builder.Add(ZipWith.Apply(join));
                builder.From(fork).Via(Flow.Create<TIn>().Select(keep).Buffer(_setup.FramesInFlight, OverflowStrategy.Backpressure)).To(meet.In0);
                builder.From(fork).Via(flow).To(meet.In1);
                return new FlowShape<TIn, TJoined>(fork.In, meet.Out);
            })
        );
}
