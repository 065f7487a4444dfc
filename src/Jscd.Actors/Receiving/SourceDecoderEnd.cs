using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Scenarios;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving;

/// <summary>The source decoder. Estimates go in, verdicts go back, and each picture goes on once its frame has left the loop.</summary>
internal static class SourceDecoderEnd
{
    public static IGraph<FanOutShape<ToSourceDecoder, Served<SourceReply>, ReceiverOutput>, NotUsed> Of(StageHost host) =>
        GraphDsl.Create(graph =>
        {
            var shelf = new Shelf(host.ClockOf(Places.SourceDecoder), host.Setup.Timing.DecodesInTurn);
            bool conceals = MemoryKeys.Conceals(host.Setup.Scenario);
            var fork = graph.Add(new Partition<ToSourceDecoder>(2, message => message.Job is null ? 1 : 0));
            var decoder = graph.Add(
                Flow.Create<ToSourceDecoder>()
                    .Select(message => message.Job!)
                    .Via(
                        host.Serve(Places.SourceDecoder, () =>
                            new SourceDecoderActor(host.Codings, host.ClockOf(Places.SourceDecoder), conceals)
                        )
                    )
                    .Select(shelf.Keep)
            );

            // A frame that waits for the meter must not hold up the estimates behind it.
            var departures = graph.Add(
                Flow.Create<ToSourceDecoder>()
                    .Select(message => shelf.Hand(message.Departure!))
                    .Buffer(host.MostWaiting, OverflowStrategy.Backpressure)
            );

            graph.From(fork.Out(0)).To(decoder.Inlet);
            graph.From(fork.Out(1)).To(departures.Inlet);
            return new FanOutShape<ToSourceDecoder, Served<SourceReply>, ReceiverOutput>(fork.In, decoder.Outlet, departures.Outlet);
        });

    /// <summary>Holds each picture from the source decoder's last reply until the loop has said when it was shown.</summary>
    private sealed class Shelf(StageClock clock, bool remembersPictures)
    {
        private readonly Dictionary<FrameKey, SourceResult> _results = [];

        // As of the last frame to leave. A frame with no picture of its own must still carry them on.
        private readonly Recollection?[] _recollections =
        [
            .. Enum.GetValues<Receiver>().Select(receiver => clock.MemoryOf(receiver)?.Recollection),
        ];

        public Served<SourceReply> Keep(Served<SourceAnswer> served)
        {
            if (served.Reply.Result is { } result)
            {
                _results[served.Reply.Reply.Key] = result;
            }

            return new Served<SourceReply>(served.Reply.Reply, served.BusyMs);
        }

        public ReceiverOutput Hand(Departure departure)
        {
            Ticket ticket = departure.Ticket;
            DecodedFrame?[] decoded =
            [
                .. departure.Reports.Select((report, receiver) => Take(new(ticket.Frame, (Receiver)receiver), report)),
            ];
            Journey Remembering(Journey journey) =>
                remembersPictures
                    ? clock.Remembering(journey, memory => memory with { Recollection = _recollections[(int)journey.Receiver] })
                    : journey;
            return new ReceiverOutput(
                ticket with
                {
                    Journeys = Array.ConvertAll(ticket.Journeys, Remembering),
                },
                decoded,
                departure.Arrival
            );
        }

        private DecodedFrame? Take(FrameKey key, ChannelReport? report)
        {
            if (report is null || !_results.Remove(key, out SourceResult? result))
            {
                return null;
            }

            _recollections[(int)key.Receiver] = result.Recollection;
            return new DecodedFrame(result.Rendering, result.Exchanges, report, result.BusyMs);
        }
    }
}
