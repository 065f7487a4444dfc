using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>One frame's dealings with the sender: it asks for more while there are rounds and time left, and books the answer.</summary>
internal sealed class ResendDesk(LoopFrame frame, LoopDeadline deadline, Action<LoopMessage> send)
{
    private readonly RetransmitSettings _settings = frame.Clock.Settings.Retransmit;
    private readonly LinkSettings _link = frame.Clock.Settings.Link;
    private (RetransmissionRequest Request, Action<Reception> Then)? _asked;
    private bool _hasDeclined;

    /// <summary>From sending a request until its answer has come on the frame's clock.</summary>
    public bool IsBusy => _asked is not null;

    /// <summary>Until the real channel has carried the answer, nobody knows when that is.</summary>
    public bool AwaitsReply { get; private set; }

    /// <summary>Null once it will ask for no more.</summary>
    public int? NextRound =>
        frame.Log.Airtime is { Retransmissions: var made } && made < _settings.Rounds && !_hasDeclined && HasTimeFor(0) ? made + 1 : null;

    /// <summary>When a decoder that is still failing must stop and ask, for a whole frame's answer to be of use.</summary>
    public double StopAtMs =>
        NextRound is null ? double.PositiveInfinity : deadline.ResentInGoodTimeMs - RoundTripMs - TransmitMs(share: 1);

    private double RoundTripMs => frame.Ticket.RoundTripMs ?? _settings.DelayMs + _link.DelayMs + _link.JitterMs;

    /// <summary>It will ask for no more.</summary>
    public void Close() => _hasDeclined = true;

    /// <returns>False if the answer would come too late to be used.</returns>
    public bool TryAsk(ResendWish wish, Action<Reception> then)
    {
        _hasDeclined = !HasTimeFor(TransmitMs(wish.Share));
        if (_hasDeclined)
        {
            return false;
        }

        _asked = (wish.Request, then);
        AwaitsReply = true;
        double heardMs = frame.Log.Book(
            new Step(Places.ReturnPath, frame.NowMs, DelayMs: frame.Ticket.RoundTripMs is null ? _settings.DelayMs : 0)
        );
        var resend = new Resend(wish.Request, deadline.ResentByMs);
        send(new Departure(frame.Ticket with { Journeys = [frame.Log.Detour(heardMs)], Resend = resend }, Reports: []));
        return true;
    }

    public void Take(Journey detour, Reception reception)
    {
        (RetransmissionRequest request, Action<Reception> then) = _asked!.Value;
        AwaitsReply = false;
        Airtime sofar = frame.Log.Airtime!;
        frame.Log.Airtime = sofar with
        {
            ResentBits = sofar.ResentBits + (detour.SentBits ?? reception.ChannelBits),
            Retransmissions = request.Round,
        };
        frame.Log.Rejoin(detour);
        frame.Agenda.At(detour.AtMs, () =>
        {
            _asked = null;
            then(reception);
        });
    }

    private double TransmitMs(double share) => share * frame.Log.Airtime!.FirstBits / _link.BitsPerMs ?? 0;

    private bool HasTimeFor(double transmitMs) => frame.NowMs + RoundTripMs + transmitMs <= deadline.ResentByMs;
}
