using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>The channel decoder's end of a frame's loop: when it iterates, asks, waits, and hands the frame over.</summary>
internal sealed class ChannelDecoderSide(
    LoopFrame frame,
    LoopDeadline deadline,
    DecoderDesk<ChannelReply> desk,
    ResendDesk resends,
    FeedbackLeg<Estimate> estimates,
    FeedbackLeg<Verdict> verdicts
)
{
    // Of an estimate that nothing can be done without.
    private const int MostRepeats = 8;

    private readonly List<(int Round, double AskedMs)> _openRounds = [];
    private State _state = State.CanIterate;
    private double _stopAtMs;
    private int _unaidedIterations;
    private int _quietIterations;
    private double _lastStepMs;
    private int _round;
    private int _repeats;

    /// <summary>Raised when its last estimate has been lost too often to try again.</summary>
    public event Action? GaveUp;

    private enum State
    {
        CanIterate,
        NeedsVerdict,
        OutOfTime,
        HandedOver,
    }

    /// <summary>Null until it has handed the frame over.</summary>
    public ChannelReport? Report { get; private set; }

    private double TimeOutMs => frame.Feedback.TimeOutMs ?? (1.5 * deadline.RoundTripMs(estimates.LastTransmitMs)) + 1;

    public void Open(Reception reception)
    {
        verdicts.Delivered += Hear;
        Begin(reception, resent: null);
        At(deadline.LastCallMs, () => _state = _state == State.HandedOver ? _state : State.OutOfTime);
    }

    // If the time to stop and ask has passed already, it can only ask once it has run out of iterations.
    private void Begin(Reception? opening, ReceivedRetransmission? resent)
    {
        _stopAtMs = resends.StopAtMs > frame.NowMs ? resends.StopAtMs : double.PositiveInfinity;
        _quietIterations = frame.Feedback.QuietIterations;
        GoOn(opening, resent);
        At(_stopAtMs, () => { });
    }

    private void Steer()
    {
        if (desk.IsBusy || resends.IsBusy || _state == State.HandedOver)
        {
            return;
        }

        bool mayAsk = _openRounds.Count < frame.Feedback.Window && (_state == State.CanIterate || verdicts.HasNews);
        double hurryAtMs = HurryAtMs();
        if (frame.NowMs >= _stopAtMs)
        {
            Iterate(0, mayAsk: false);
        }
        else if (frame.NowMs >= hurryAtMs && !(mayAsk && deadline.AllowsAsking(frame.NowMs, estimates.LastTransmitMs)))
        {
            // Ever fewer words are open, so on the real clock this frame's last step bounds its next.
            double mostMs = frame.Clock.IsReal ? _lastStepMs : double.PositiveInfinity;
            frame.Log.WasCutShort = !deadline.AllowsIteratingUnaided(frame.NowMs, mostMs);
            Iterate(frame.Log.WasCutShort ? 0 : 1, mayAsk: false);
        }
        else if (_state == State.OutOfTime || _repeats > MostRepeats || !deadline.AllowsIterating(frame.NowMs))
        {
            frame.Log.WasCutShort = _repeats <= MostRepeats;
            Iterate(0, mayAsk: false);
        }
        else if (mayAsk)
        {
            GoOn();
        }
        else if (_openRounds.Count == 0)
        {
            _repeats++;
            Ask();
        }
        else
        {
            At(hurryAtMs, () => { });
        }
    }

    // The first quiet iterations go one by one, since a long step would be cut to what the slowest recent one allows.
    private void GoOn(Reception? opening = null, ReceivedRetransmission? resent = null)
    {
        bool isQuiet = _quietIterations-- > 0;
        Iterate(isQuiet ? 1 : frame.Feedback.Every, mayAsk: !isQuiet, opening, resent);
    }

    private double HurryAtMs()
    {
        if (!frame.Feedback.Hurries || _unaidedIterations == 0 || _state == State.OutOfTime)
        {
            return double.PositiveInfinity;
        }

        bool waitsInVain = _openRounds is [var oldest, ..] && !deadline.CouldAnswer(oldest.AskedMs);

        // Real steps wait for cores, so the longest of them may leave no time for a round while iterations alone still fit.
        bool hasNoRoundLeft = frame.Clock.IsReal && !deadline.AllowsIterating(frame.NowMs);
        return waitsInVain || hasNoRoundLeft ? frame.NowMs : deadline.HurryAtMs(_unaidedIterations, estimates.LastTransmitMs);
    }

    private void Iterate(int iterations, bool mayAsk, Reception? opening = null, ReceivedRetransmission? resent = null)
    {
        var allowance = new Allowance(iterations, deadline.WorkBitsLeft(frame.NowMs, _stopAtMs), mayAsk);
        var job = new ChannelJob(frame.Key, frame.Ticket.Conditions.Coding, opening, verdicts.TakeNews(), allowance)
        {
            Resent = resent,
            NextRound = resends.NextRound,
        };
        desk.Start(job, _round + 1, (reply, tookMs) => AfterIterating(reply, tookMs, mayAsk));
    }

    private void AfterIterating(ChannelReply reply, double tookMs, bool mayAsk)
    {
        frame.Forecast.LearnSpeed(Array.Find(reply.Work, work => work.Chore == Chore.Iterate).Amount, tookMs, deadline.ChannelBits);
        _unaidedIterations = reply.UnaidedIterations;
        _lastStepMs = tookMs;
        if (_state != State.OutOfTime)
        {
            _state = reply.Estimate is null && mayAsk ? State.NeedsVerdict : State.CanIterate;
        }

        if (reply.Estimate is { } estimate)
        {
            _repeats = 0;
            estimates.Add(estimate);
            if (reply.Wish is { } wish)
            {
                AskSender(wish);
                return;
            }

            if (estimate.Final is not null)
            {
                _state = State.HandedOver;
                Report = estimate.Final;
                HandOverLast();
                return;
            }

            frame.Forecast.Learn(LoopStep.Iterate, tookMs);
            Ask();
        }
        else if (!mayAsk)
        {
            frame.Forecast.Learn(LoopStep.IterateUnaided, tookMs);
        }

        Steer();
    }

    // The estimate that came with the wish waits, and goes with the next.
    private void AskSender(ResendWish wish)
    {
        if (!resends.TryAsk(wish, resent => Begin(opening: null, new ReceivedRetransmission(wish.Request, resent.Llrs))))
        {
            _stopAtMs = double.PositiveInfinity;
            Steer();
        }
    }

    private void Ask()
    {
        int round = ++_round;
        (int, double) open = (round, frame.NowMs);
        _openRounds.Add(open);
        estimates.Send(new Receipt(round, verdicts.Arrived));
        if (frame.Feedback.Loss > 0)
        {
            At(frame.NowMs + TimeOutMs, () => frame.Log.TimeOuts += _openRounds.Remove(open) && _state != State.HandedOver ? 1 : 0);
        }
    }

    private void Hear(Receipt answer)
    {
        estimates.Acknowledged = answer.Acknowledged;
        _openRounds.RemoveAll(open => open.Round <= answer.Round);
        Steer();
    }

    private void HandOverLast()
    {
        var receipt = new Receipt(++_round, verdicts.Arrived);
        if (frame.Feedback.HandOver == HandOver.Free)
        {
            estimates.Flush(receipt);
            return;
        }

        double readyMs = frame.NowMs;
        estimates.Send(receipt, (goneMs, isLost) =>
        {
            frame.Forecast.Learn(LoopStep.HandOver, goneMs - readyMs);
            if (isLost)
            {
                frame.Agenda.At(Math.Max(goneMs, readyMs + TimeOutMs), ++_repeats > MostRepeats ? () => GaveUp?.Invoke() : HandOverLast);
            }
        });
    }

    private void At(double timeMs, Action happen)
    {
        if (double.IsFinite(timeMs))
        {
            frame.Agenda.At(timeMs, () =>
            {
                happen();
                Steer();
            });
        }
    }
}
