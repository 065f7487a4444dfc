using Akka;
using Akka.Actor;
using Akka.Streams.Dsl;
using Jscd.Actors.Captures;
using Jscd.Actors.Measurement;
using Jscd.Actors.RealPackets;
using Jscd.Actors.Receiving;
using Jscd.Actors.Sending;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Rtp.Receiving;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Graph;

/// <summary>What stays in a run's own process: the credit gate before <see cref="EndToEnd"/>, and the meter after it.</summary>
internal sealed class RunGraph : IDisposable
{
    private readonly RunHooks _hooks;
    private readonly StageHost _host;
    private readonly Entrance _entrance;
    private int _enoughInFlight = int.MaxValue;

    public RunGraph(ActorSystem system, RunSetup setup, RunHooks? hooks = null)
    {
        _hooks = hooks ?? new RunHooks();
        _host = new StageHost(system, setup, _hooks) { KeepsArrivals = _hooks.Tap is not null };
        _entrance = new Entrance(setup, _host.Clock, _hooks);
    }

    /// <summary>The source is paced on the real clock, and when someone watches.</summary>
    public Task WaitUntilDueAsync(SourceFrame frame)
    {
        RunClock clock = _host.Clock;
        bool isPaced = clock.IsReal || _hooks.Controls is not null;
        return isPaced && frame.DueMs > clock.Wall.NowMs ? clock.Wall.WaitUntilAsync(frame.DueMs) : Task.CompletedTask;
    }

    /// <param name="elsewhere">The same <see cref="EndToEnd"/> graph with stages on other nodes.</param>
    public Flow<SourceFrame, MeasuredFrame, NotUsed> Frames(Flow<Ticketed<Picture>, Outcome, NotUsed>? elsewhere = null)
    {
        // The originals wait here, where no stage can see them.
        Queue<Picture> originals = [];
        Ticketed<Picture> Admit(SourceFrame frame)
        {
            // Large frames share out their own work, so more than one for each core only take memory. No virtual time depends on this.
            bool fillsCores = elsewhere is null && !_host.Clock.IsReal && LargeFrames.Include(frame.Picture.Format);
            _enoughInFlight = fillsCores ? Math.Max(2, Environment.ProcessorCount) : int.MaxValue;
            originals.Enqueue(frame.Picture);
            return Enter(frame);
        }

        Delivery Deliver(Outcome outcome)
        {
            (Ticket ticket, DecodedFrame?[] decoded, var arrival) = outcome.Received;
            _hooks.Tap?.Invoke(arrival!.Ticket, arrival.Body ?? []);
            return new Delivery(ticket, new Truth(originals.Dequeue(), outcome.Sent), decoded);
        }

        return WithinCredit((Func<SourceFrame, Ticketed<Picture>>)Admit, (elsewhere ?? EndToEnd.Of(_host)).Select(Deliver));
    }

    /// <summary>The receiver alone, for what a channel delivered earlier.</summary>
    public Flow<CapturedArrival, MeasuredFrame, NotUsed> Replay(PictureFormat format, Func<int, Picture?> originalOf)
    {
        Delivery Deliver(ReceiverOutput output) =>
            new(output.Ticket, new Truth(originalOf(output.Ticket.Frame), null, IsReplay: true), output.Decoded);
        return WithinCredit((CapturedArrival arrival) => _entrance.Resume(arrival, format), ReceiverFlow.Of(_host).Select(Deliver));
    }

    /// <summary>The sender alone, for a link outside this process.</summary>
    public Flow<SourceFrame, Dispatch, NotUsed> Sent() =>
        WithinCredit((Func<SourceFrame, Ticketed<Picture>>)Enter, SenderFlow.Of(_host), dispatch => dispatch.Sent.Ticket);

    /// <summary>The receiver alone, for real packets.</summary>
    public Flow<InboundFrame, MeasuredFrame, NotUsed> Received(Arrivals arrivals) =>
        WithinCredit(
            (InboundFrame frame) => arrivals.Admit(frame, _entrance),
            EndToEnd.FromOutside(_host, arrivals.AskAsync).Select(arrivals.Deliver)
        );

    public void Dispose() => _host.Dispose();

    private Ticketed<Picture> Enter(SourceFrame frame)
    {
        Ticket ticket = _entrance.Admit(frame);
        return new(ticket, ticket.IsGoing() && frame.Picture != _hooks.Still ? frame.Picture : null);
    }

    private Flow<TIn, MeasuredFrame, NotUsed> WithinCredit<TIn, TBody>(
        Func<TIn, Ticketed<TBody>> admit,
        Flow<Ticketed<TBody>, Delivery, NotUsed> flow
    )
        where TBody : class => WithinCredit(admit, flow.Via(Meter()), frame => frame.Ticket);

    private Flow<TIn, TOut, NotUsed> WithinCredit<TIn, TBody, TOut>(
        Func<TIn, Ticketed<TBody>> admit,
        Flow<Ticketed<TBody>, TOut, NotUsed> flow,
        Func<TOut, Ticket> ticketOf
    )
        where TBody : class
    {
        // A frame's encoding needs all the bookings of those before it if they share virtual cores, and its crossing does if they may
        // be sent again. So do its budget, where the sender sets that, and the choice of whether to let it in.
        RunClock clock = _host.Clock;
        RunSetup setup = _host.Setup;
        bool goesAlone =
            !clock.IsReal
            && setup.NeedsFramesInTurn
            && (
                setup.Retransmits
                || setup.Timing.Sender is not null
                || setup.Timing.TurnsFramesAway
                || (clock.QueuesFrames && clock.Settings.Cores is not null)
            );
        int credits = goesAlone ? 1 : setup.FramesInFlight;
        var gate = new CreditGate<TIn, Ticketed<TBody>, TOut>(() => Math.Min(credits, _enoughInFlight), admit)
        {
            NeedsCredit = frame => frame.Ticket.IsGoing(),
            MostWithoutCredit = clock.IsReal ? StageHost.MostGivenUp : 0,
            Released = frame => _entrance.Release(ticketOf(frame)),
        };
        return BidiFlow.FromGraph(gate).Join(flow);
    }

    private Flow<Delivery, MeasuredFrame, NotUsed> Meter() =>
        _host
            .Serve(Places.Meter, () => new MeterActor(new Meter(_host.Codings)))
            .Select(served =>
            {
                Ticket ticket = served.Reply.Ticket;
                _hooks.Timed?.Invoke(new TimedWork(ticket.Frame, [new Work(Chore.Score, ticket.Format.Pixels)], served.BusyMs));
                return served.Reply;
            });
}
