using Jscd.Actors.Captures;
using Jscd.Actors.Live;
using Jscd.Actors.Loop;
using Jscd.Actors.Stages;
using Jscd.Channels.Link;
using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>Moves a frame's journeys on as it passes each stage before the loop.</summary>
internal sealed class ForwardClock(RunClock clock, ChannelSchedule? schedule, LiveControls? controls, bool encodes)
{
    public Ticketed<SourceFrame> Admit(SourceFrame frame)
    {
        Conditions conditions = (controls?.Current ?? Conditions.Unchanged).Over(schedule?.At(frame.DueMs) ?? Conditions.Unchanged);
        var ticket = new Ticket(frame.Frame, frame.Picture.Format, conditions, clock.Admit(frame.DueMs, frame.NextDueMs))
        {
            IsTrial = frame.IsTrial,
            IntervalMs = frame.IntervalMs,
        };
        return new(ticket, ticket.Going.Any() ? frame : null);
    }

    /// <summary>Takes a frame up where a capture left it.</summary>
    public Ticketed<Reception[]> Resume(CapturedArrival arrival, PictureFormat format)
    {
        Journey Resumed(CapturedFate fate, int receiver)
        {
            Journey journey = clock.Begin((Receiver)receiver, arrival.DueMs);
            journey.Admit(arrival.DueMs);
            journey.AtMs = journey.Book(new Step(Places.Channel, arrival.DueMs, DelayMs: fate.AtMs - arrival.DueMs));
            (journey.Fate, journey.Link) = (fate.Fate, LinkCounts.None with { TooLate = fate.TooLate, MetEsN0Db = fate.MetEsN0Db });
            return journey;
        }

        var ticket = new Ticket(arrival.Frame, format, Conditions.Unchanged, [.. arrival.Fates.Select(Resumed)]);
        return new(ticket with { IsTrial = arrival.IsTrial }, arrival.Receptions);
    }

    public SourceStream Encoded(Ticket ticket, SourceStream stream, double busyMs)
    {
        foreach (Journey journey in ticket.Going)
        {
            Advance(ticket, journey, Places.Encoder, new Work(Chore.Encode, encodes ? ticket.Format.Pixels : 0), busyMs);
        }

        return stream;
    }

    public Sending[] Packed(Ticket ticket, Transmission[] packed, double busyMs)
    {
        Sending Send(Journey journey)
        {
            Transmission sent = packed[(int)journey.Receiver];
            Advance(ticket, journey, Places.Packetizer, new Work(Chore.Pack, sent.ChannelBits), busyMs);
            FeedbackSettings feedback = ticket.Conditions.Over(clock.Settings.Feedback);
            double cutOffMs = journey.DeadlineMs - Forecast.LeastMs(clock.CostsOf(journey), feedback, ticket.Format, sent.ChannelBits);

            // A frame that is this far behind already is tried with all its packets, or not at all.
            cutOffMs = cutOffMs >= journey.AtMs ? cutOffMs : journey.DeadlineMs;
            Conditions conditions = ticket.Conditions;
            return new Sending(sent, new Passage(journey.AtMs, cutOffMs, conditions.EbN0Db, conditions.Loss, ticket.IntervalMs));
        }

        return [.. ticket.Going.Select(Send)];
    }

    /// <summary>The link is a model on both clocks. The emulator's own work on it goes on meanwhile, and counts if it takes longer.</summary>
    public Reception[] Carried(Ticket ticket, Carried[] delivered, double busyMs)
    {
        foreach ((Journey journey, Carried carried) in ticket.Going.Zip(delivered))
        {
            double inFlightMs = carried.EndMs - journey.AtMs - carried.QueuedMs;
            Advance(ticket, journey, Places.Channel, new Work(Chore.Carry, carried.Reception.ChannelBits), busyMs);
            Step worked = journey.Steps[^1];
            journey.AtMs = Math.Max(journey.AtMs, carried.EndMs);
            journey.Steps[^1] = worked with { DelayMs = Math.Max(0, inFlightMs - worked.WorkMs), EndMs = journey.AtMs };
            journey.Link = carried.Counts;
        }

        return Array.ConvertAll(delivered, carried => carried.Reception);
    }

    private void Advance(Ticket ticket, Journey journey, string place, Work work, double busyMs) =>
        journey.AtMs = clock.Record(ticket.Frame, journey, new Step(place, journey.AtMs), [work], busyMs);
}
