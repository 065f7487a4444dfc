using Jscd.Actors.Receiving.Loop;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Carrying;

/// <summary>Takes each receiver's transmission across its link. The link is a model on both clocks.</summary>
internal sealed class ChannelActor : StageActor<Ticketed<Transmission[]>, Ticketed<Reception[]>>
{
    private readonly StageHost _host;
    private readonly StageClock _clock;
    private readonly Medium _medium;

    public ChannelActor(StageHost host)
    {
        _host = host;
        _clock = host.ClockOf(Places.Channel);
        _medium = host.Setup.CreateMedium();
        foreach (Receiver receiver in host.Setup.Receivers)
        {
            if (_clock.MemoryOf(receiver)?.Medium is { } state)
            {
                _medium.Restore(receiver, state);
            }
        }
    }

    protected override int FrameOf(Ticketed<Transmission[]> request) => request.Ticket.Frame;

    protected override Ticketed<Reception[]> Handle(Ticketed<Transmission[]> request)
    {
        Ticket ticket = request.Ticket;
        Dictionary<Receiver, Carried> carried = (request.Body ?? []).ToDictionary(
            sent => sent.Key.Receiver,
            sent => _medium.Carry(sent, PassageOf(ticket, sent))
        );
        double busyMs = BusyMs;
        return new(
            ticket.Moved(journey =>
                Delivered(ticket, Logged(journey, request.Body!, carried[journey.Receiver]), carried[journey.Receiver], busyMs)
            ),
            [.. carried.Values.Select(crossing => Renumbered(crossing.Reception, ticket.Resend))]
        );
    }

    // Packets that are sent again keep the numbers that they first had.
    private static Reception Renumbered(Reception reception, Resend? resend) =>
        resend?.Request.Words is { } asked && reception.Missing is { } missing
            ? reception with
            {
                Missing = Array.ConvertAll(missing, place => asked[place]),
            }
            : reception;

    private Journey Logged(Journey journey, Transmission[] sent, Carried carried)
    {
        if (_host.Setup.Timing.Sender is null)
        {
            return journey;
        }

        byte[][] packets = Array.Find(sent, one => one.Key.Receiver == journey.Receiver)!.Packets!.Packets;
        double[] arrivedMs = [.. Enumerable.Repeat(double.PositiveInfinity, packets.Length)];
        foreach ((double atMs, int packet) in carried.Delivered)
        {
            arrivedMs[packet] = Math.Min(arrivedMs[packet], atMs);
        }

        int[] wireBytes = Array.ConvertAll(packets, packet => _host.Setup.Timing.Link.BytesOnWire(packet.Length));
        return journey with { Packets = [.. journey.Packets, new PacketLog(journey.AtMs, wireBytes, arrivedMs)] };
    }

    private Passage PassageOf(Ticket ticket, Transmission sent)
    {
        Journey journey = Array.Find(ticket.Journeys, journey => journey.Receiver == sent.Key.Receiver)!;
        Conditions conditions = ticket.Conditions;
        double? unevenDueMs = Math.Abs(journey.DueMs - (ticket.Frame * ticket.IntervalMs)) > 1e-3 ? journey.DueMs : null;
        var passage = new Passage(
            journey.AtMs,
            journey.DeadlineMs,
            conditions.EbN0Db,
            conditions.Loss,
            ticket.IntervalMs,
            UnevenDueMs: unevenDueMs,
            LostPackets: conditions.LostPackets
        );
        if (ticket.Resend is { } resend)
        {
            // A receiver knows which packets it asked for, and so does not wait for the next frame to show that they are lost.
            TimingSettings timing = _host.Setup.Timing;
            double overdueMs = Reassembly.OverdueMs(timing.Link.DelayMs + timing.Retransmit.DelayMs);
            passage = sent.Packets is null ? passage : passage with { FrameIntervalMs = overdueMs };
            return passage with { CutOffMs = resend.CutOffMs, Round = resend.Request.Round, SinceDueMs = journey.AtMs - journey.DueMs };
        }

        CostModel costs = _host.Codings[conditions.Coding].Costs[(int)journey.Receiver];
        FeedbackSettings feedback = conditions.Over(_host.Setup.Timing.Feedback);
        double cutOffMs = journey.DeadlineMs - Forecast.LeastMs(costs, feedback, ticket.Format, sent.ChannelBits);
        cutOffMs -= Forecast.ConcealReserveMs(costs, ticket, _host.Setup.Timing);

        // A frame that is this far behind already is tried with all its packets, or not at all.
        return cutOffMs >= journey.AtMs ? passage with { CutOffMs = cutOffMs } : passage;
    }

    // The emulator's own work goes on while the packets are under way, and counts only if it takes longer.
    private Journey Delivered(Ticket ticket, Journey journey, Carried carried, double busyMs)
    {
        double inFlightMs = carried.EndMs - journey.AtMs - carried.QueuedMs;
        Logbook log = _clock.Advance(ticket, journey, new Work(Chore.Carry, carried.Reception.ChannelBits), busyMs);
        Step worked = log.Steps[^1];
        log.AtMs = Math.Max(log.AtMs, carried.EndMs);
        log.Steps[^1] = worked with { DelayMs = Math.Max(0, inFlightMs - worked.WorkMs), EndMs = log.AtMs };
        log.Link = carried.Counts;
        return _clock.Close(log, memory => memory with { Medium = _medium.StateOf(journey.Receiver) });
    }
}
