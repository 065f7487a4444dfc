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
internal sealed class ForwardClock(RunClock clock, ChannelSchedule? schedule, LiveControls? controls)
{
    private CostModel Costs => clock.Settings.Costs;

    /// <summary>The link is a model on both clocks. On the real one, the frame then waits at the loop until this time.</summary>
    public static Reception[] Carried(Ticket ticket, Carried[] delivered, double _)
    {
        foreach ((Journey journey, Carried carried) in ticket.Going.Zip(delivered))
        {
            journey.Steps.Add(new Step(Places.Channel, journey.AtMs, 0, carried.EndMs - journey.AtMs - carried.QueuedMs, carried.EndMs));
            (journey.AtMs, journey.Link) = (carried.EndMs, carried.Counts);
        }

        return Array.ConvertAll(delivered, carried => carried.Reception);
    }

    public Ticketed<SourceFrame> Admit(SourceFrame frame)
    {
        Conditions conditions = (controls?.Current ?? Conditions.Unchanged).Over(schedule?.At(frame.DueMs) ?? Conditions.Unchanged);
        var ticket = new Ticket(frame.Frame, frame.Picture.Format, conditions, clock.Admit(frame.DueMs, frame.NextDueMs));
        return new(ticket, ticket.Going.Any() ? frame : null);
    }

    /// <summary>Takes a frame up where a capture left it.</summary>
    public Ticketed<Reception[]> Resume(CapturedArrival arrival, PictureFormat format)
    {
        Journey Resumed(CapturedFate fate, int receiver)
        {
            Journey journey = clock.Begin((Receiver)receiver, arrival.DueMs);
            journey.Admit(arrival.DueMs);
            journey.AtMs = journey.Book(new Step(Places.Channel, arrival.DueMs, 0, fate.AtMs - arrival.DueMs, 0));
            (journey.Fate, journey.Link) = (fate.Fate, LinkCounts.None with { TooLate = fate.TooLate });
            return journey;
        }

        return new(new Ticket(arrival.Frame, format, Conditions.Unchanged, [.. arrival.Fates.Select(Resumed)]), arrival.Receptions);
    }

    public SourceStream Encoded(Ticket ticket, SourceStream stream, double busyMs)
    {
        foreach (Journey journey in ticket.Going)
        {
            journey.AtMs = clock.Record(journey, new Step(Places.Encoder, journey.AtMs, Costs.EncodeMs(ticket.Format), 0, 0), busyMs);
        }

        return stream;
    }

    public Sending[] Packed(Ticket ticket, Transmission[] packed, double busyMs)
    {
        Sending Send(Journey journey)
        {
            Transmission sent = packed[(int)journey.Receiver];
            journey.AtMs = clock.Record(journey, new Step(Places.Packetizer, journey.AtMs, Costs.PackMs(sent.ChannelBits), 0, 0), busyMs);
            double cutOffMs = journey.DeadlineMs - Forecast.LeastMs(Costs, ticket.Format, sent.ChannelBits);

            // A frame that is this far behind already is tried with all its packets, or not at all.
            return new Sending(
                sent,
                new Passage(
                    journey.AtMs,
                    cutOffMs >= journey.AtMs ? cutOffMs : journey.DeadlineMs,
                    ticket.Conditions.EbN0Db,
                    ticket.Conditions.Loss
                )
            );
        }

        return [.. ticket.Going.Select(Send)];
    }
}
