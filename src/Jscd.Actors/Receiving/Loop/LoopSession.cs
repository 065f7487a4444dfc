using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>One frame's way round one receiver's loop: the two sides, and the two legs between them. It is the same on both clocks.</summary>
internal sealed class LoopSession
{
    private readonly StageClock _clock;
    private readonly LoopShares _shares;
    private readonly LoopFrame _frame;
    private readonly DecoderDesk<ChannelReply> _channelDesk;
    private readonly DecoderDesk<SourceReply> _sourceDesk;
    private readonly Action<LoopMessage> _send;
    private Reception? _unopened;
    private ResendDesk? _resendDesk;
    private (ChannelDecoderSide Channel, SourceDecoderSide Source)? _sides;
    private bool _isSkipped;

    public LoopSession(StageClock clock, LoopShares shares, Ticket ticket, Reception reception, Action<LoopMessage> send)
    {
        _clock = clock;
        _shares = shares;
        _send = send;
        ChannelBits = reception.ChannelBits;
        Logbook log = clock.Open(ticket, ticket.Journeys[(int)reception.Key.Receiver]);
        log.Airtime = clock.Run.Settings.Retransmit.Rounds > 0 ? new Airtime(log.SentBits ?? reception.ChannelBits) : null;
        _frame = new LoopFrame(ticket, clock.Run, log, ticket.Conditions.Over(clock.Run.Settings.Feedback), shares.Forecast, new Agenda());
        _channelDesk = new DecoderDesk<ChannelReply>(Places.ChannelDecoder, _frame, send);
        _sourceDesk = new DecoderDesk<SourceReply>(Places.SourceDecoder, _frame, send);
        if (reception.Packets is not null && log.Airtime is not null)
        {
            _frame.Agenda.At(log.AtMs, () => Gather(reception));
        }
        else
        {
            _unopened = reception;
        }
    }

    public long ChannelBits { get; }

    /// <summary>Null until it is finished.</summary>
    public Journey? Journey { get; private set; }

    public bool IsFinished => Journey is not null;

    /// <summary>Null if there was no time to decode the frame.</summary>
    public ChannelReport? Report => _sides?.Channel.Report;

    public double? NextEventMs => IsOver ? null : _frame.Agenda.NextMs;

    private bool IsOver => _isSkipped || _sides is { Channel.Report: not null, Source.IsDone: true };

    private bool AwaitsReply => _channelDesk.AwaitsReply || _sourceDesk.AwaitsReply || _resendDesk?.AwaitsReply == true;

    /// <summary>
    /// Lets all happen that can. Virtual time stands still while a decoder works, since only its answer says how long that took.
    /// </summary>
    /// <param name="hasTurn">If not, it may only gather its packets.</param>
    public void Run(bool hasTurn)
    {
        RunClock clock = _frame.Clock;
        RunDueEvents();
        if (hasTurn && _unopened is { } reception)
        {
            _unopened = null;
            double turnMs = clock.Settings.DecodesInTurn ? _clock.TimelineOf(_frame.Log.Receiver)?.LastDecodedMs ?? 0 : 0;
            _frame.Agenda.At(Math.Max(_frame.Log.AtMs, turnMs), () => Open(reception));
            RunDueEvents();
        }

        if (IsOver && !IsFinished)
        {
            Journey = _clock.Close(_frame.Log, memory => memory with { Forecast = _frame.Forecast.State });
        }
    }

    public void Take(LoopReply reply, double busyMs)
    {
        if (reply is ChannelReply iterated)
        {
            _channelDesk.Take(iterated, busyMs);
        }
        else
        {
            _sourceDesk.Take((SourceReply)reply, busyMs);
        }
    }

    public void TakeResent(Journey detour, Reception reception) => _resendDesk!.Take(detour, reception);

    private void RunDueEvents()
    {
        RunClock clock = _frame.Clock;
        while (NextEventMs is { } nextMs && (clock.IsReal ? nextMs <= clock.Wall.NowMs : !AwaitsReply))
        {
            _frame.Agenda.RunNext(clock.IsReal ? clock.Wall.NowMs : 0);
        }
    }

    private LoopDeadline DeadlineOf(Reception reception) =>
        new(
            _frame.Log.DeadlineMs,
            _frame.Forecast,
            _frame.Feedback,
            _frame.Ticket.Format,
            reception.ChannelBits,
            Forecast.ConcealReserveMs(_frame.Clock.CostsOf(_frame.Ticket, _frame.Log), _frame.Ticket, _frame.Clock.Settings)
        );

    private void Gather(Reception reception)
    {
        _resendDesk = new ResendDesk(_frame, DeadlineOf(reception), _send);
        new Gathering(_frame.Clock.SchemeOf(_frame.Ticket), _resendDesk, gathered => _unopened = gathered).GoOn(reception);
    }

    private void Open(Reception reception)
    {
        LoopDeadline deadline = DeadlineOf(reception);
        if (_frame.NowMs > deadline.LastStartMs)
        {
            _frame.Log.Fate = Fate.Late;
            _frame.Forecast.Relax();
            _isSkipped = true;
            return;
        }

        var estimates = new FeedbackLeg<Estimate>(Places.EstimateLink, _frame, _shares.EstimateWire, Wire.SizeOf);
        var verdicts = new FeedbackLeg<Verdict>(Places.VerdictLink, _frame, _shares.VerdictWire, Wire.SizeOf);
        _resendDesk?.Close();
        _resendDesk ??= new ResendDesk(_frame, deadline, _send);
        var channel = new ChannelDecoderSide(_frame, deadline, _channelDesk, _resendDesk, estimates, verdicts);
        var source = new SourceDecoderSide(_frame, deadline, _sourceDesk, estimates, verdicts);
        _sides = (channel, source);
        channel.GaveUp += source.GiveUp;
        source.Open();
        channel.Open(reception);
    }
}
