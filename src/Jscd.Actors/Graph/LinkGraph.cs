using System.Diagnostics;
using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Graph;

/// <summary>Wires the actors of one run.</summary>
/// <remarks><code>
/// frames -> Encoder -> Packetizer -> Channel -> ChannelDecoder -- Estimate --> SourceDecoder -> Meter -> outputs
///        |          |                                 ^------------ Verdict --------'             ^
///        '----------'------------------------ the truth ------------------------------------------'
/// </code></remarks>
internal sealed class LinkGraph(ActorSystem system, LinkSetup setup) : IDisposable
{
    private readonly StageHost _host = new(system, setup.FramesInFlight * setup.Receivers.Length);

    /// <param name="tap">Sees what the channel delivers, frame by frame.</param>
    public Flow<SourceFrame, MeasuredFrame, NotUsed> Link(Action<Reception[]>? tap = null)
    {
        Flow<SourceStream, DecodedFrame[], NotUsed> transmission = Packetizer().Via(Channel(tap)).Via(Decoders());
        return WithinCredit(
            Bypassed(
                    Encoder().Via(Bypassed(transmission, sent => sent, (sent, decoded) => (Sent: sent, Decoded: decoded))),
                    frame => Admit(frame.Picture.Format, frame.Picture),
                    (truth, link) => new Delivery(truth with { Sent = link.Sent }, link.Decoded)
                )
                .Via(Meter())
        );
    }

    /// <summary>The receiving half alone, for what a channel delivered earlier.</summary>
    public Flow<Reception[], MeasuredFrame, NotUsed> Replay(PictureFormat format, Picture? original) =>
        WithinCredit(Bypassed(Decoders(), _ => Admit(format, original), (truth, decoded) => new Delivery(truth, decoded)).Via(Meter()));

    public void Dispose() => _host.Dispose();

    private static Truth Admit(PictureFormat format, Picture? original) => new(format, original, Sent: null, Stopwatch.GetTimestamp());

    private Flow<SourceFrame, SourceStream, NotUsed> Encoder() =>
        _host.Start("encoder", () => new EncoderActor(setup.Scheme.CreateSourceEncoder(), setup.Scenario.Get(Keys.EncodeOnce)));

    private Flow<SourceStream, Transmission[], NotUsed> Packetizer() =>
        _host.Start("packetizer", () => new PacketizerActor(setup.Scheme.CreatePacketizer(), setup.Receivers));

    private Flow<Transmission[], Reception[], NotUsed> Channel(Action<Reception[]>? tap) =>
        _host.Start("channel", () => new ChannelActor(setup.CreateMedium(), tap));

    private Flow<LoopInput, Estimate, NotUsed> ChannelDecoder() =>
        _host.Start("channel-decoder", () => new ChannelDecoderActor(setup.Scheme));

    private Flow<Estimate, LoopOutput, NotUsed> SourceDecoder() =>
        _host.Start("source-decoder", () => new SourceDecoderActor(setup.Scheme));

    private Flow<Delivery, MeasuredFrame, NotUsed> Meter() => _host.Start("meter", () => new MeterActor(new Meter(setup.Scheme)));

    // Each receiver's copy of a frame goes round the loop by itself.
    private Flow<Reception[], DecodedFrame[], NotUsed> Decoders() =>
        Flow.Create<Reception[]>()
            .SelectMany(receptions => receptions)
            .Via(BidiFlow.FromGraph(new FeedbackJunction()).Join(ChannelDecoder().Via(SourceDecoder())))
            .Grouped(setup.Receivers.Length)
            .Select(frames => frames.ToArray());

    private Flow<TIn, TOut, NotUsed> WithinCredit<TIn, TOut>(Flow<TIn, TOut, NotUsed> flow) =>
        BidiFlow.FromGraph(new CreditGate<TIn, TOut>(setup.FramesInFlight)).Join(flow);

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
                    .Via(Flow.Create<TIn>().Select(keep).Buffer(setup.FramesInFlight, OverflowStrategy.Backpressure))
                    .To(meet.In0);
                builder.From(fork).Via(flow).To(meet.In1);
                return new FlowShape<TIn, TJoined>(fork.In, meet.Out);
            })
        );
}
