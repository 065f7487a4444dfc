using Jscd.Actors.Captures;
using Jscd.Actors.Sending.Budgets;
using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Graph;

/// <summary>Gives each frame its ticket as the credit gate lets it in, and takes the ticket back as the frame leaves.</summary>
internal sealed class Entrance(RunSetup setup, RunClock clock, RunHooks hooks)
{
    private readonly Admission[] _admissions =
    [
        .. setup.Receivers.Select(receiver => new Admission(setup.Timing, receiver, clock.QueuesFrames)),
    ];

    private readonly (Governor? Governor, ModelledReports? Reports) _budgets = BudgetsOf(setup, hooks.Governor);

    public Ticket Admit(SourceFrame frame)
    {
        Conditions scheduled = setup.Schedule?.At(frame.DueMs) ?? Conditions.Unchanged;
        double wallMs = clock.IsReal ? clock.Wall.NowMs : 0;
        double nowMs = Math.Max(frame.DueMs, wallMs);
        _budgets.Reports?.TellUntil(nowMs);
        FramePlan? plan = _budgets.Governor?.Plan(nowMs, frame.IntervalMs, frame.Picture.Format.Pixels);
        bool isSkipped = _budgets.Governor is not null && plan is null;
        Journey[] journeys = Array.ConvertAll(_admissions, admission => admission.Admit(frame.DueMs, frame.NextDueMs, wallMs, isSkipped));
        if (plan is not null && journeys[0].Fate == Fate.Going)
        {
            _budgets.Governor!.Commit(plan);
        }

        scheduled = plan is null ? scheduled : scheduled with { Coding = plan.Coding };
        return new Ticket(frame.Frame, frame.Picture.Format, hooks.Controls?.Current.Over(scheduled) ?? scheduled, journeys)
        {
            IsTrial = frame.IsTrial,
            IntervalMs = frame.IntervalMs,
            ClockStartMs = clock.IsReal ? clock.Wall.StartMs : 0,
        };
    }

    /// <summary>Takes a frame up where a capture left it.</summary>
    public Ticketed<Reception[]> Resume(CapturedArrival arrival, PictureFormat format)
    {
        Journey Resumed(Admission admission, CapturedFate fate)
        {
            var log = new Logbook(admission.Resume(arrival.DueMs), timeline: null);
            log.AtMs = log.Book(new Step(Places.Channel, arrival.DueMs, DelayMs: fate.AtMs - arrival.DueMs));
            log.Fate = fate.Fate;
            log.Link = LinkCounts.None with { TooLate = fate.TooLate, MetEsN0Db = fate.MetEsN0Db };
            return log.Close();
        }

        var conditions = new Conditions(Coding: setup.Schedule?.At(arrival.DueMs).Coding);
        var ticket = new Ticket(arrival.Frame, format, conditions, [.. _admissions.Zip(arrival.Fates, Resumed)])
        {
            IsTrial = arrival.IsTrial,
            ClockStartMs = clock.IsReal ? clock.Wall.StartMs : 0,
        };
        return new(ticket, arrival.Receptions);
    }

    /// <summary>Takes up a frame that came in real packets. Its ticket has no journey yet.</summary>
    public Ticket Receive(Ticket ticket, double dueMs, double atMs, Fate fate, LinkCounts link)
    {
        var log = new Logbook(_admissions[0].Resume(dueMs), timeline: null) { Fate = fate, Link = link };
        log.AtMs = log.Book(new Step(Places.Channel, dueMs, DelayMs: atMs - dueMs));
        return ticket with { Journeys = [log.Close()] };
    }

    public void Release(Ticket ticket)
    {
        Array.ForEach(ticket.Journeys, journey => _admissions[(int)journey.Receiver].Release(journey));
        _budgets.Reports?.Add(ticket.Journeys[0]);
    }

    // Both receivers get one encoding, so the sender goes by the joint one's link.
    private static (Governor?, ModelledReports?) BudgetsOf(RunSetup setup, Governor? outside)
    {
        Governor? own = outside is null && setup.Timing.Sender is not null ? new Governor(setup) : null;
        return (own ?? outside, own is null ? null : new ModelledReports(own, setup.Timing.Retransmit.DelayMs));
    }
}
