using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Carrying;
using Jscd.Actors.Receiving;
using Jscd.Actors.Sending;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Graph;

/// <summary>A frame as it left the receiver, and for the meter alone, the codestream that was sent.</summary>
internal sealed record Outcome(ReceiverOutput Received, SourceStream? Sent);

/// <summary>Joins the three parts. Every run is this graph, on one node or on many.</summary>
/// <remarks><code>
///            sender                 link                         receiver
/// frames -> Encoder -> Packetizer -> Channel -> ChannelDecoder -- Estimate --> SourceDecoder -> Meter
///              ^           |                          ^------------ Verdict --------' |           ^
///              '-----------|---------------- return path ----------------------------'           |
///                          '------------------- what was sent -----------------------------------'
/// </code></remarks>
internal static class EndToEnd
{
    public static Flow<Ticketed<Picture>, Outcome, NotUsed> Of(StageHost host) =>
        Flow.FromGraph(
            GraphDsl.Create(graph =>
            {
                var sender = host.Hop<Ticketed<Picture>>(Places.Source, Places.Encoder).Via(SenderFlow.Of(host));
                var link = host.Hop<Ticketed<Transmission[]>>(Places.Packetizer, Places.Channel).Via(LinkFlow.Of(host));
                var receiver = host.Hop<Ticketed<Reception[]>>(Places.Channel, Places.ChannelDecoder)
                    .Via(ReceiverFlow.Of(host))
                    .Via(host.Hop<ReceiverOutput>(Places.SourceDecoder, Places.Meter));
                var returnPath = graph.Add(new ReturnPath<Picture>());
                var sent = graph.Add(new Broadcast<Dispatch>(2));
                var meet = graph.Add(ZipWith.Apply((ReceiverOutput received, Witness witness) => new Outcome(received, witness.Stream)));

                graph.From(returnPath.Outlet1).Via(sender).To(sent.In);
                graph.From(sent.Out(0)).Via(Packets().Via(link).Via(receiver)).To(returnPath.Inlet2);
                graph.From(returnPath.Outlet2).To(meet.In0);
                graph.From(sent.Out(1)).Via(RoundTheLink(host)).To(meet.In1);
                return new FlowShape<Ticketed<Picture>, Outcome>(returnPath.Inlet1, meet.Out);
            })
        );

    /// <summary>The same ring where the sender and the link are outside this process. Frames come in as their packets.</summary>
    /// <param name="host">Has the receiver.</param>
    /// <param name="ask">Puts a request to the real sender, and gives what comes of it.</param>
    public static Flow<Ticketed<Reception[]>, ReceiverOutput, NotUsed> FromOutside(
        StageHost host,
        Func<Ticket, Task<Ticketed<Reception[]>>> ask
    ) =>
        Flow.FromGraph(
            GraphDsl.Create(graph =>
            {
                var returnPath = graph.Add(new ReturnPath<Reception[]>());
                var sort = graph.Add(new Partition<Ticketed<Reception[]>>(2, message => message.Ticket.Resend is null ? 0 : 1));
                var arrivals = graph.Add(new Merge<Ticketed<Reception[]>>(2));
                var outside = Flow.Create<Ticketed<Reception[]>>().SelectAsyncUnordered(host.MostWaiting, request => ask(request.Ticket));

                graph.From(returnPath.Outlet1).To(sort.In);
                graph.From(sort.Out(0)).To(arrivals.In(0));
                graph.From(sort.Out(1)).Via(outside).To(arrivals.In(1));
                graph.From(arrivals.Out).Via(ReceiverFlow.Of(host)).To(returnPath.Inlet2);
                return new FlowShape<Ticketed<Reception[]>, ReceiverOutput>(returnPath.Inlet1, returnPath.Outlet2);
            })
        );

    private static Flow<Dispatch, Ticketed<Transmission[]>, NotUsed> Packets() => Flow.Create<Dispatch>().Select(dispatch => dispatch.Sent);

    private static Flow<Dispatch, Witness, NotUsed> RoundTheLink(StageHost host) =>
        Flow.Create<Dispatch>()
            .Where(dispatch => dispatch.Sent.Ticket.Resend is null)
            .Select(dispatch => new Witness(dispatch.Stream))
            .Via(host.Hop<Witness>(Places.Packetizer, Places.Meter))
            .Buffer(host.MostWaiting, OverflowStrategy.Backpressure);

    /// <summary>There is one for every frame, even if it was never encoded.</summary>
    internal sealed record Witness(SourceStream? Stream);
}
