using Jscd.Actors.Captures;
using Jscd.Actors.Live;
using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Graph;

/// <summary>Gives each frame its ticket as the credit gate lets it in, and takes the ticket back as the frame leaves.</summary>
internal sealed class Entrance(RunSetup setup, RunClock clock, LiveControls? controls)
{
    private readonly Admission[] _admissions =
    [
        .. setup.Receivers.Select(receiver => new Admission(setup.Timing, receiver, clock.QueuesFrames)),
    ];

    public Ticket Admit(SourceFrame frame)
    {
        Conditions scheduled = setup.Schedule?.At(frame.DueMs) ?? Conditions.Unchanged;
        double wallMs = clock.IsReal ? clock.Wall.NowMs : 0;
        Journey[] journeys = Array.ConvertAll(_admissions, admission => admission.Admit(frame.DueMs, frame.NextDueMs, wallMs));
        return new Ticket(frame.Frame, frame.Picture.Format, controls?.Current.Over(scheduled) ?? scheduled, journeys)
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

    public void Release(Ticket ticket) => Array.ForEach(ticket.Journeys, journey => _admissions[(int)journey.Receiver].Release(journey));
}
