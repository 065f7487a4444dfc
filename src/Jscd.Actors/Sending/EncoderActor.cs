using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Sending;

/// <summary>Compresses each frame. A frame that is going but has no picture is the run's still, which is not sent again each time.</summary>
internal sealed class EncoderActor(StageHost host) : StageActor<Ticketed<Picture>, Ticketed<SourceStream>>
{
    private readonly StageClock _clock = host.ClockOf(Places.Encoder);
    private readonly SchemePart<ISourceEncoder> _encoder = new(host.Setup.Scheme, host.Setup.CreateSourceEncoder);
    private (Picture Picture, Coding? Coding, SourceStream Stream)? _latest;

    protected override int FrameOf(Ticketed<Picture> request) => request.Ticket.Frame;

    protected override Ticketed<SourceStream> Handle(Ticketed<Picture> request)
    {
        Ticket ticket = request.Ticket;
        if (ticket.Resend is not null || !ticket.IsGoing())
        {
            return new(ticket, null);
        }

        if (HasWaitedTooLong(ticket))
        {
            return new(ticket.Moved(journey => journey with { Fate = Admission.TurnedAway(host.Setup.Timing) }), null);
        }

        SourceStream stream = Encode(ticket, request.Body ?? host.Still!);
        var work = new Work(Chore.Encode, host.Setup.Given is null ? ticket.Format.Pixels : 0);
        double busyMs = BusyMs;
        return new(ticket.Moved(journey => _clock.Close(_clock.Advance(ticket, journey, work, busyMs))), stream);
    }

    // A sender that sets budgets has counted on the frame already.
    private bool HasWaitedTooLong(Ticket ticket) =>
        host.Clock.IsReal && host.Setup.Timing.Sender is null && _clock.WallMs(ticket) > ticket.Journeys[0].StartByMs;

    private SourceStream Encode(Ticket ticket, Picture picture)
    {
        Coding? coding = ticket.Conditions.Coding;
        if (!host.Setup.EncodesRepeatsOnce || _latest is not { } latest || latest.Picture != picture || latest.Coding != coding)
        {
            _latest = latest = (picture, coding, _encoder.Of(host.Codings[coding].Scheme).Encode(ticket.Frame, picture));
        }

        return latest.Stream with
        {
            Frame = ticket.Frame,
        };
    }
}
