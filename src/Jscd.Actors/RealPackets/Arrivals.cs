using System.Collections.Concurrent;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Receiving;
using Jscd.Actors.Receiving.Loop;
using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Clusters.Hosting;
using Jscd.Imaging;
using Jscd.Rtp.Receiving;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.RealPackets;

/// <summary>Stands where a run has its sender and its link. It gives tickets to a feed's frames, and takes their requests back to it.</summary>
/// <param name="setup">For the payload of the first frame.</param>
/// <param name="feed">Gave the frames.</param>
/// <param name="first">The clock starts at its capture.</param>
/// <param name="originalOf">For the meter alone: the picture at a place in the sender's input, in a format, if there is one.</param>
internal sealed class Arrivals(RunSetup setup, IPacketFeed feed, InboundFrame first, Func<int, PictureFormat, Picture?> originalOf)
{
    // What a slow frame still counts for after each later one.
    private const double Memory = 0.95;
    private const double Margin = 1.5;

    private readonly ConcurrentDictionary<int, (InboundFrame Frame, HashSet<byte[]> Given)> _inside = [];
    private int _frames;
    private double _slowestMs;

    /// <summary>What the decoders should need for a frame like this one, before any has been timed.</summary>
    public static double ReserveMs(RunSetup setup, InboundFrame frame)
    {
        CostModel costs = setup.Timing.Costs[0];
        var ticket = new Ticket(0, frame.Format, Conditions.Unchanged, []) { IsTrial = frame.IsTrial };
        return Forecast.LeastMs(costs, setup.Timing.Feedback, frame.Format, frame.Haul.Payloads.Sum(payload => 8L * payload.Length))
            + Forecast.ConcealReserveMs(costs, ticket, setup.Timing);
    }

    /// <summary>The whole stream's, since a frame leaves before its late packets come.</summary>
    public static LinkSummary LinkOf(InletCounts counts)
    {
        long lost = counts.Expected - counts.InTime - counts.Late - counts.Oversized;
        return new LinkSummary
        {
            Packets = counts.Expected,
            Lost = lost,
            TooLate = counts.Late,
            LossRate = (double)lost / counts.Expected,
            MissingRate = (double)(counts.Expected - counts.InTime) / counts.Expected,
        };
    }

    public Ticketed<Reception[]> Admit(InboundFrame frame, Entrance entrance)
    {
        (byte[][] payloads, int[] missing) = frame.Haul;
        int number = _frames++;
        _inside[number] = (frame, [.. payloads]);
        var ticket = new Ticket(
            number,
            frame.Format,
            new Conditions(Coding: frame.Rows == first.Rows ? null : new Coding(Rows: frame.Rows)),
            []
        )
        {
            // After a restart, the picture and the header before are another stream's.
            IsTrial = frame.IsTrial || (frame.StartsStream && number > 0),
            IntervalMs = frame.IntervalMs ?? 0,
            ClockStartMs = first.DueMs,
            RoundTripMs = frame.RoundTripMs,
        };
        bool isHopeless = payloads.Length == 0 && (frame.Held is null || missing.Length == 0);
        LinkCounts link = LinkCounts.None with
        {
            Packets = payloads.Length + frame.Lost,
            Lost = frame.IsCutOff ? 0 : frame.Lost,
            TooLate = frame.IsCutOff ? Math.Max(1, frame.Lost) : 0,
        };
        ticket = entrance.Receive(
            ticket,
            frame.DueMs - first.DueMs,
            frame.ReleasedMs - first.DueMs,
            isHopeless ? Fate.Displaced : Fate.Going,
            link
        );
        return new(ticket, ticket.IsGoing() ? [ReceptionOf(number, frame.Haul)] : null);
    }

    public async Task<Ticketed<Reception[]>> AskAsync(Ticket ticket)
    {
        (InboundFrame frame, HashSet<byte[]> given) = _inside[ticket.Frame];
        Resend resend = ticket.Resend!;
        Haul haul = await feed.AskAsync(frame, resend.Request.Words!, given, first.DueMs + resend.CutOffMs).ConfigureAwait(false);
        given.UnionWith(haul.Payloads);
        double nowMs = Monotonic.NowMs - first.DueMs;
        Journey Answered(Journey detour) =>
            detour with
            {
                AtMs = nowMs,
                Link = LinkCounts.None,
                Steps = [new Step(Places.Channel, detour.AtMs, DelayMs: nowMs - detour.AtMs, EndMs: nowMs)],
            };
        return new(ticket.Moved(Answered), [ReceptionOf(ticket.Frame, haul)]);
    }

    public Delivery Deliver(ReceiverOutput output)
    {
        (Ticket ticket, DecodedFrame?[] decoded, _) = output;
        _inside.TryRemove(ticket.Frame, out (InboundFrame Frame, HashSet<byte[]>) inside);
        if (decoded[0] is { Rendering.Picture.Format: var format } frame)
        {
            // Its header may have come only on request, or have been an earlier frame's.
            ticket = format.HasPlanesOf(ticket.Format) ? ticket : ticket with { Format = format };
            if (setup.Timing.Clock == ClockKind.Real)
            {
                _slowestMs = Math.Max(Memory * _slowestMs, frame.BusyMs + frame.Report.BusyMs);
                feed.ReserveMs = Math.Max(ReserveMs(setup, inside.Frame), Margin * _slowestMs);
            }
        }

        var truth = new Truth(originalOf(inside.Frame.Number, ticket.Format), null, IsReplay: true) { IsFromOutside = true };
        return new Delivery(ticket, truth, decoded);
    }

    private static Reception ReceptionOf(int frame, Haul haul) =>
        new(new FrameKey(frame, Receiver.Joint), [], null, null, null, haul.Payloads, haul.Missing);
}
