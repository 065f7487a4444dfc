using Jscd.Actors.Timing;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Loop;

/// <summary>Steers one frame through one receiver's loop: when each decoder works, what crosses between them, and when to stop.</summary>
/// <remarks>
/// The same code runs on both clocks. The frame's last estimate is no feedback: it is the handing over of the data, which the
/// baseline has too. So it takes no time and is never lost, and any estimates still on their way go with it.
/// </remarks>
internal sealed class LoopSession
{
    // Of a decoder that can do nothing without its verdict.
    private const int MostRepeats = 8;

    private readonly RunClock _clock;
    private readonly Forecast _forecast;
    private readonly Action<LoopJob> _start;
    private readonly PictureFormat _format;
    private readonly FeedbackSettings _feedback;
    private readonly FrameKey _key;
    private readonly long _channelBits;
    private readonly Agenda _agenda = new();
    private readonly FeedbackLeg<Estimate> _estimates;
    private readonly FeedbackLeg<Verdict> _verdicts;
    private readonly List<int> _openRounds = [];
    private readonly List<Exchange> _exchanges = [];
    private Reception? _unopened;
    private double? _channelBusySinceMs;
    private double? _sourceBusySinceMs;
    private int _jobsOut;
    private int _round;
    private int _repeats;
    private (int Round, int Estimates)? _toAnswer;
    private (int Round, int Estimates) _answering;
    private double _lastCallMs;
    private bool _isIdle;
    private bool _isTimeUp;
    private bool _isHandedOver;

    public LoopSession(RunClock clock, Forecast forecast, Ticket ticket, Reception reception, Action<LoopJob> start)
    {
        (_clock, _forecast, _start, _format, _key, _unopened) = (clock, forecast, start, ticket.Format, reception.Key, reception);
        (Journey, _channelBits) = (ticket.Journeys[(int)_key.Receiver], reception.ChannelBits);
        _feedback = clock.Settings.Feedback with { DelayMs = ticket.Conditions.FeedbackDelayMs ?? clock.Settings.Feedback.DelayMs };
        _estimates = new(
            Places.EstimateLink,
            _feedback,
            Journey,
            _agenda,
            SplitMix.For(clock.Settings.Seed, Places.EstimateLink, _key.Frame)
        );
        _verdicts = new(Places.VerdictLink, _feedback, Journey, _agenda, SplitMix.For(clock.Settings.Seed, Places.VerdictLink, _key.Frame));
        _agenda.At(Journey.AtMs, Open);
    }

    public Journey Journey { get; }

    public bool IsFinished { get; private set; }

    /// <summary>Null if there was no time to decode the frame.</summary>
    public DecodedFrame? Decoded { get; private set; }

    public double? NextEventMs => IsFinished ? null : _agenda.NextMs;

    private double NowMs => _agenda.NowMs;

    /// <summary>
    /// Lets all happen that can. Virtual time stands still while a decoder works, since only its answer says how long that took.
    /// </summary>
    public void Run()
    {
        while (NextEventMs is { } nextMs && (_clock.IsReal ? nextMs <= _clock.Wall.NowMs : _jobsOut == 0))
        {
            _agenda.RunNext(_clock.IsReal ? _clock.Wall.NowMs : 0);
        }
    }

    public void Take(LoopReply reply, double busyMs)
    {
        _jobsOut--;
        CostModel costs = _clock.Settings.Costs;
        double renderMs = reply is SourceReply { Rendering: not null } ? costs.RenderMs(_format) : 0;
        Step step =
            reply is ChannelReply
                ? new(Places.ChannelDecoder, _channelBusySinceMs!.Value, costs.ChannelDecodeMs(reply.WorkBits), 0, 0, _round + 1)
                : new(
                    Places.SourceDecoder,
                    _sourceBusySinceMs!.Value,
                    costs.SourceDecodeMs(reply.WorkBits) + renderMs,
                    0,
                    0,
                    _answering.Round
                );
        double endMs = _clock.Record(Journey, step, busyMs);
        _forecast.Learn(reply, Journey.Steps[^1]);
        _agenda.At(
            endMs,
            reply is ChannelReply iterated ? () => AfterIterating(iterated.Estimate) : () => AfterJudging((SourceReply)reply)
        );
    }

    private void Open()
    {
        _lastCallMs = Journey.DeadlineMs - _forecast.FinishMs(_format, _channelBits);
        if (NowMs > _lastCallMs)
        {
            (Journey.Fate, IsFinished) = (Fate.Late, true);
            _forecast.Relax();
            return;
        }

        SteerChannelDecoder();
        if (double.IsFinite(_lastCallMs))
        {
            _agenda.At(_lastCallMs, () =>
            {
                _isTimeUp = true;
                SteerChannelDecoder();
            });
        }
    }

    private void SteerChannelDecoder()
    {
        if (_channelBusySinceMs is not null || _isHandedOver)
        {
            return;
        }

        bool mustEnd =
            _unopened is null && (_isTimeUp || _repeats > MostRepeats || NowMs + _forecast.IterateMs(_channelBits) > _lastCallMs);
        if (mustEnd || (_openRounds.Count < _feedback.Window && (!_isIdle || _verdicts.HasNews)))
        {
            var allowance = new Allowance(mustEnd ? 0 : _feedback.Every, _forecast.WorkBitsIn(_lastCallMs - NowMs));
            Start(new ChannelJob(_key, _unopened, _verdicts.TakeNews(), allowance));
            (_channelBusySinceMs, _unopened) = (NowMs, null);
        }
        else if (_openRounds.Count == 0)
        {
            _repeats++;
            Ask();
        }
    }

    private void AfterIterating(Estimate? estimate)
    {
        (_channelBusySinceMs, _isIdle, _isHandedOver) = (null, estimate is null, estimate?.Final is not null);
        if (estimate is not null)
        {
            _repeats = 0;
            _estimates.Add(estimate);
            (_isHandedOver ? (Action)SteerSourceDecoder : Ask)();
        }

        SteerChannelDecoder();
    }

    private void Ask()
    {
        (int round, int verdictsHad) = (++_round, _verdicts.Arrived);
        _openRounds.Add(round);
        _estimates.Send(round, () =>
        {
            (_toAnswer, _verdicts.Acknowledged) = ((round, _estimates.Arrived), verdictsHad);
            SteerSourceDecoder();
        });
        if (_feedback.Loss > 0)
        {
            double usualMs = (2 * (_feedback.DelayMs + _feedback.JitterMs + _estimates.LastTransmitMs)) + _forecast.JudgeMs(_channelBits);
            _agenda.At(NowMs + (_feedback.TimeOutMs ?? (1.5 * usualMs) + 1), () =>
            {
                Journey.TimeOuts += _openRounds.Remove(round) && !_isHandedOver ? 1 : 0;
                SteerChannelDecoder();
            });
        }
    }

    // Estimates that came while it was busy are taken in together, and get one verdict.
    private void SteerSourceDecoder()
    {
        if (_sourceBusySinceMs is not null)
        {
            return;
        }

        if (_isHandedOver || (_estimates.HasNews && NowMs + _forecast.JudgeMs(_channelBits) <= _lastCallMs))
        {
            Estimate[] estimates = _isHandedOver ? _estimates.Flush() : _estimates.TakeNews();
            _exchanges.AddRange(estimates.Select(estimate => new Exchange(estimate, null)));
            Start(new SourceJob(_key, estimates));
            (_sourceBusySinceMs, _answering, _toAnswer) = (NowMs, _isHandedOver ? (_round + 1, 0) : _toAnswer!.Value, null);
        }
        else if (!_estimates.HasNews && _toAnswer is { } repeated)
        {
            _toAnswer = null;
            Answer(repeated);
        }
    }

    private void AfterJudging(SourceReply reply)
    {
        if (reply.Verdict is null)
        {
            (Decoded, IsFinished) = (new DecodedFrame(reply.Rendering, [.. _exchanges], reply.BusyMs), true);
            Journey.Finish(NowMs);
            return;
        }

        _sourceBusySinceMs = null;
        _exchanges[^1] = _exchanges[^1] with { Verdict = reply.Verdict };
        _verdicts.Add(reply.Verdict);
        Answer(_answering);
        SteerSourceDecoder();
    }

    private void Answer((int Round, int Estimates) asked) => _verdicts.Send(asked.Round, () =>
        {
            _estimates.Acknowledged = asked.Estimates;
            _openRounds.RemoveAll(round => round <= asked.Round);
            SteerChannelDecoder();
        });

    private void Start(LoopJob job)
    {
        _jobsOut++;
        _start(job);
    }
}
