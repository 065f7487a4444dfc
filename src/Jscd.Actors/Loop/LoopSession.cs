using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Loop;

/// <summary>One frame's way round one receiver's loop: the two sides, and the two legs between them. It is the same on both clocks.</summary>
internal sealed class LoopSession
{
    private readonly LoopFrame _frame;
    private readonly DecoderDesk<ChannelReply> _channelDesk;
    private readonly DecoderDesk<SourceReply> _sourceDesk;
    private (ChannelDecoderSide Channel, SourceDecoderSide Source)? _sides;
    private bool _isSkipped;

    public LoopSession(RunClock clock, LoopShares shares, Ticket ticket, Reception reception, Action<LoopJob> send)
    {
        Journey journey = ticket.Journeys[(int)reception.Key.Receiver];
        FeedbackSettings feedback = ticket.Conditions.Over(clock.Settings.Feedback);
        _frame = new LoopFrame(reception.Key, ticket.Format, clock, journey, feedback, shares.Forecast, new Agenda());
        _channelDesk = new DecoderDesk<ChannelReply>(Places.ChannelDecoder, _frame, send);
        _sourceDesk = new DecoderDesk<SourceReply>(Places.SourceDecoder, _frame, send);
        _frame.Agenda.At(journey.AtMs, () => Open(reception, shares));
    }

    public bool IsFinished => _isSkipped || _sides is { Channel.Report: not null, Source.Last: not null };

    /// <summary>Null if there was no time to decode the frame.</summary>
    public DecodedFrame? Decoded =>
        _sides is { Channel.Report: { } report, Source: { Last: { } last } source }
            ? new DecodedFrame(last.Rendering, [.. source.Exchanges], report, last.BusyMs)
            : null;

    public double? NextEventMs => IsFinished ? null : _frame.Agenda.NextMs;

    private bool AwaitsReply => _channelDesk.AwaitsReply || _sourceDesk.AwaitsReply;

    /// <summary>
    /// Lets all happen that can. Virtual time stands still while a decoder works, since only its answer says how long that took.
    /// </summary>
    public void Run()
    {
        RunClock clock = _frame.Clock;
        while (NextEventMs is { } nextMs && (clock.IsReal ? nextMs <= clock.Wall.NowMs : !AwaitsReply))
        {
            _frame.Agenda.RunNext(clock.IsReal ? clock.Wall.NowMs : 0);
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

    private void Open(Reception reception, LoopShares shares)
    {
        var deadline = new LoopDeadline(_frame.Journey.DeadlineMs, _frame.Forecast, _frame.Feedback, _frame.Format, reception.ChannelBits);
        if (_frame.NowMs > deadline.LastCallMs)
        {
            _frame.Journey.Fate = Fate.Late;
            _frame.Forecast.Relax();
            _isSkipped = true;
            return;
        }

        var estimates = new FeedbackLeg<Estimate>(Places.EstimateLink, _frame, shares.EstimateWire, Wire.SizeOf);
        var verdicts = new FeedbackLeg<Verdict>(Places.VerdictLink, _frame, shares.VerdictWire, Wire.SizeOf);
        var channel = new ChannelDecoderSide(_frame, deadline, _channelDesk, estimates, verdicts);
        var source = new SourceDecoderSide(_frame, deadline, _sourceDesk, estimates, verdicts);
        _sides = (channel, source);
        channel.GaveUp += source.GiveUp;
        source.Open();
        channel.Open(reception);
    }
}
