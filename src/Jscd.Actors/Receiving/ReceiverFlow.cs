using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving;

/// <summary>The receiver, which owns the loop between its two decoders. Frames leave in the order that they came.</summary>
internal static class ReceiverFlow
{
    public static Flow<Ticketed<Reception[]>, ReceiverOutput, NotUsed> Of(StageHost host) =>
        Flow.FromGraph(
            GraphDsl.Create(graph =>
            {
                var channelDecoder = graph.Add(ChannelDecoderEnd.Of(host));
                var sourceDecoder = graph.Add(SourceDecoderEnd.Of(host));
                var estimates = host.Hop<ToSourceDecoder>(Places.ChannelDecoder, Places.SourceDecoder);
                var verdicts = host.Hop<Served<SourceReply>>(Places.SourceDecoder, Places.ChannelDecoder, leadsBack: true);

                graph.From(channelDecoder.Out).Via(estimates).To(sourceDecoder.In);
                graph.From(sourceDecoder.Out0).Via(verdicts).To(channelDecoder.In1);
                return new FlowShape<Ticketed<Reception[]>, ReceiverOutput>(channelDecoder.In0, sourceDecoder.Out1);
            })
        );
}
