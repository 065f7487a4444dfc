using Jscd.Actors.Timing;
using Jscd.Channels;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Measurement;

/// <summary>
/// Gives each frame its final times, in the order of the frames. Those that were timed as if alone are queued behind each other here.
/// </summary>
internal sealed class Timekeeper(RunDescription link)
{
    private readonly Timeline[] _timelines = [.. Enum.GetValues<Receiver>().Select(_ => new Timeline())];
    private readonly Admission[] _admissions =
    [
        .. Enum.GetValues<Receiver>().Select(receiver => new Admission(link.Timing, receiver, queues: true)),
    ];

    public (FrameScore Score, Ticket Ticket) Settle(FrameScore score, Ticket ticket)
    {
        if (!link.Timing.FramesInteract)
        {
            double scoringMs = link.Timing.Costs[0].Ms(Chore.Score, ticket.Format.Pixels);
            ticket = ticket with { Journeys = Array.ConvertAll(ticket.Journeys, journey => Rebooked(journey, scoringMs)) };
        }

        Journey joint = ticket.Journeys[0];
        Dictionary<int, double> askedAtMs = joint
            .Steps.Where(step => step.Place == Places.EstimateLink)
            .ToDictionary(step => step.Round, step => step.ReadyMs);
        Step[] messages = [.. joint.Steps.Where(step => step.Place is Places.EstimateLink or Places.VerdictLink)];
        Step[] arrived = Array.FindAll(messages, step => !step.IsUnderWay);
        ChannelSettings? changed = ticket.Conditions is { EbN0Db: null, Loss: null, LostPackets: null }
            ? null
            : link.Channel.With(ticket.Conditions.EbN0Db, ticket.Conditions.Loss).Losing(ticket.Conditions.LostPackets);
        var timing = new FrameTiming(
            joint.DueMs,
            joint
                .Steps.GroupBy(step => step.Place)
                .ToDictionary(place => place.Key, place => new Stay(place.Sum(step => step.WaitingMs), place.Sum(step => step.ServiceMs))),
            [.. from step in arrived where step.Place == Places.VerdictLink select step.EndMs - askedAtMs[step.Round]],
            [.. arrived.Select(step => step.EndMs - step.ReadyMs)],
            messages.Count(step => step.IsLost),
            joint.TimeOuts,
            joint.Link,
            changed is null ? null : new ChangedChannel(changed.Snr.EbN0Db, changed.Snr.EsN0Db, changed.Loss?.MeanLoss)
        );
        ReceiverScore? separate = score.Separate is null ? null : WithLatency(score.Separate, ticket.Journeys[1]);
        return (score with { Joint = WithLatency(score.Joint, joint), Separate = separate, Timing = timing }, ticket);
    }

    // The same steps one after another, behind the frames that are on the timeline already.
    private Journey Rebooked(Journey alone, double scoringMs)
    {
        Admission admission = _admissions[(int)alone.Receiver];
        Timeline timeline = _timelines[(int)alone.Receiver];
        Journey admitted = admission.Admit(alone.DueMs, nextDueMs: null);
        timeline.ForgetBefore(admitted.HorizonMs);
        var log = new Logbook(admitted, timeline, link.Timing.Cores) { Link = alone.Link, Airtime = alone.Airtime };
        double atMs = log.AtMs;
        foreach (Step step in alone.Steps.AsSpan(1))
        {
            atMs = log.Book(step with { ReadyMs = atMs });
        }

        log.Finish(atMs, scoringMs);
        Journey rebooked = log.Close();
        admission.Release(rebooked);
        return rebooked;
    }

    // Frames are shown in their order. The virtual clock has seen to that already.
    private ReceiverScore WithLatency(ReceiverScore score, Journey journey)
    {
        if (!score.IsShown)
        {
            return score;
        }

        double shownMs = link.Timing.Clock == ClockKind.Real ? _timelines[(int)journey.Receiver].Show(journey.AtMs) : journey.AtMs;
        return score with { LatencyMs = shownMs - journey.DueMs };
    }
}
