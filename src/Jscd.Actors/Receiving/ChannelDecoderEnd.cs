using System.Diagnostics;
using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Clusters.Chains;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving;

/// <summary>The channel decoder with the junction that steers it. Arrivals and verdicts go in, and estimates come out.</summary>
internal static class ChannelDecoderEnd
{
    public static IGraph<FanInShape<Ticketed<Reception[]>, Served<SourceReply>, ToSourceDecoder>, NotUsed> Of(StageHost host) =>
        GraphDsl.Create(graph =>
        {
            var watch = new RoundTripWatch(
                host.Chain?.AreTogether(Places.ChannelDecoder, Places.SourceDecoder) == false ? host.Chain : null
            );
            var junction = graph.Add(new FeedbackJunction(host));
            var jobs = graph.Add(new Partition<LoopMessage>(2, message => message is ChannelJob ? 0 : 1));
            var replies = graph.Add(new Merge<Served<LoopReply>>(2));
            var decoder = Flow.Create<LoopMessage>()
                .Select(job => (ChannelJob)job)
                .Via(host.Serve(Places.ChannelDecoder, () => new ChannelDecoderActor(host.Codings)))
                .Select(served => new Served<LoopReply>(served.Reply, served.BusyMs));

            // A slow way out must not keep the channel decoder from its own jobs. The credits bound what waits here.
            var estimates = graph.Add(
                Flow.Create<LoopMessage>()
                    .Select(message => new ToSourceDecoder(watch.Asked(message as SourceJob), message as Departure))
                    .Buffer(host.MostWaiting, OverflowStrategy.Backpressure)
            );
            var verdicts = graph.Add(
                Flow.Create<Served<SourceReply>>().Select(served => new Served<LoopReply>(watch.Answered(served.Reply), served.BusyMs))
            );

            graph.From(junction.Out).To(jobs.In);
            graph.From(jobs.Out(0)).Via(decoder).To(replies.In(0));
            graph.From(jobs.Out(1)).To(estimates.Inlet);
            graph.From(verdicts.Outlet).To(replies.In(1));
            graph.From(replies.Out).To(junction.In1);
            return new FanInShape<Ticketed<Reception[]>, Served<SourceReply>, ToSourceDecoder>(
                estimates.Outlet,
                junction.In0,
                verdicts.Inlet
            );
        });

    /// <summary>Times each estimate and its verdict by the wall, if they cross the network. Replies come in the order of the jobs.</summary>
    private sealed class RoundTripWatch(ChainPart? chain)
    {
        private readonly Queue<long> _askedAt = [];

        public SourceJob? Asked(SourceJob? job)
        {
            if (chain is not null && job is not null)
            {
                _askedAt.Enqueue(Stopwatch.GetTimestamp());
            }

            return job;
        }

        public SourceReply Answered(SourceReply reply)
        {
            if (_askedAt.TryDequeue(out long askedAt) && reply.Verdict is not null)
            {
                chain!.CountRoundTrip(Stopwatch.GetElapsedTime(askedAt));
            }

            return reply;
        }
    }
}
