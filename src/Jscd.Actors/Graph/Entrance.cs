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
        .. setup.Receivers.Select(receiver => new Admission(setup.Timing, receiver, clock.QueuesFrames, TriageFor(receiver, clock))),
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
        Journey[] journeys = Array.ConvertAll(_admissions, admission =>
            admission.Admit(frame.DueMs, frame.NextDueMs, wallMs, isSkipped, frame.IntervalMs)
        );
        if (clock.IsReal)
        {
            journeys = Array.ConvertAll(journeys, journey => journey with { Fate = journeys[0].Fate });
        }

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
        Journey Resumed(Admission admission, CapturedFate fate) =>
            admission.Resume(
                arrival.DueMs,
                fate.AtMs,
                fate.Fate,
                LinkCounts.None with
                {
                    TooLate = fate.TooLate,
                    MetEsN0Db = fate.MetEsN0Db,
                }
            );

        var conditions = new Conditions(Coding: setup.Schedule?.At(arrival.DueMs).Coding);
        var ticket = new Ticket(arrival.Frame, format, conditions, [.. _admissions.Zip(arrival.Fates, Resumed)])
        {
            IsTrial = arrival.IsTrial,
            ClockStartMs = clock.IsReal ? clock.Wall.StartMs : 0,
        };
        return new(ticket, arrival.Receptions);
    }

    /// <summary>Takes up a frame that came in real packets. Its ticket has no journey yet.</summary>
    public Ticket Receive(Ticket ticket, double dueMs, double atMs, Fate fate, LinkCounts link) =>
        ticket with
        {
            Journeys = [_admissions[0].Resume(dueMs, atMs, fate, link, ticket.IntervalMs)],
        };

    public void Release(Ticket ticket)
    {
        Array.ForEach(ticket.Journeys, journey => _admissions[(int)journey.Receiver].Release(journey));
        _budgets.Reports?.Add(ticket.Journeys[0]);
    }

    // On the real clock both receivers share the stages, and so get the same frames.
    private static Triage? TriageFor(Receiver receiver, RunClock clock) =>
        clock.Settings.TurnsFramesAway && !(clock.IsReal && receiver == Receiver.Separate)
            ? new Triage(clock.Settings.DecodesInTurn, clock.IsReal ? null : clock.Settings.Cores)
            : null;

    // Both receivers get one encoding, so the sender goes by the joint one's link.
    private static (Governor?, ModelledReports?) BudgetsOf(RunSetup setup, Governor? outside)
    {
        Governor? own = outside is null && setup.Timing.Sender is not null ? new Governor(setup) : null;
        return (own ?? outside, own is null ? null : new ModelledReports(own, setup.Timing.Retransmit.DelayMs));
    }
}
