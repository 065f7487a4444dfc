using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>The source decoder's end of a frame's loop: it answers the estimates that have come, and in the end makes the picture.</summary>
internal sealed class SourceDecoderSide(
    LoopFrame frame,
    LoopDeadline deadline,
    DecoderDesk<SourceReply> desk,
    FeedbackLeg<Estimate> estimates,
    FeedbackLeg<Verdict> verdicts
)
{
    private State _state = State.Answering;
    private Receipt? _unanswered;
    private int _round;

    private enum State
    {
        Answering,

        /// <summary>The last estimate will not come, or not in time.</summary>
        GivenUp,
        Finishing,
        Done,
    }

    /// <summary>Whether it has made the picture, or found that there is none.</summary>
    public bool IsDone => _state == State.Done;

    public void Open()
    {
        estimates.Delivered += Hear;
        if (frame.Feedback.HandOver == HandOver.Sent && double.IsFinite(deadline.GiveUpMs))
        {
            // With nothing to show, it may as well wait on.
            frame.Agenda.At(deadline.GiveUpMs, () =>
            {
                if (estimates.Arrived > 0)
                {
                    GiveUp();
                }
            });
        }
    }

    public void GiveUp()
    {
        _state = _state == State.Answering ? State.GivenUp : _state;
        Steer();
    }

    private void Hear(Receipt question)
    {
        verdicts.Acknowledged = question.Acknowledged;
        _round = Math.Max(_round, question.Round);
        _unanswered = new Receipt(question.Round, estimates.Arrived);
        Steer();
    }

    // Estimates that came while it was busy are taken in together, and get one verdict.
    private void Steer()
    {
        if (desk.IsBusy || _state is State.Finishing or State.Done)
        {
            return;
        }

        if (_state == State.GivenUp || estimates.Latest?.Final is not null)
        {
            _state = State.Finishing;
            desk.Start(TakeNews(isLast: true), _round, Finish);
        }
        else if (_unanswered is { } question && !estimates.HasNews)
        {
            _unanswered = null;
            verdicts.Send(question);
        }
        else if (_unanswered is { } answer && deadline.AllowsJudging(frame.NowMs))
        {
            _unanswered = null;
            desk.Start(TakeNews(isLast: false), answer.Round, (reply, tookMs) => Answer(reply, answer, tookMs));
        }
    }

    private SourceJob TakeNews(bool isLast) =>
        new(frame.Key, frame.Ticket.Conditions.Coding, frame.Ticket.IsTrial, estimates.TakeNews(), isLast)
        {
            MayConceal = deadline.AllowsConcealing(frame.NowMs),
            ModelSteps = deadline.ModelSteps(frame.NowMs),
        };

    private void Answer(SourceReply reply, Receipt answer, double tookMs)
    {
        frame.Forecast.Learn(LoopStep.Judge, tookMs, reply.Work);
        verdicts.Add(reply.Verdict!);
        verdicts.Send(answer);
        Steer();
    }

    private void Finish(SourceReply reply, double tookMs)
    {
        frame.Forecast.Learn(LoopStep.Finish, tookMs, reply.Work);
        frame.Log.Finish(frame.NowMs, frame.Clock.CostsOf(frame.Ticket, frame.Log).Ms(Chore.Score, frame.Ticket.Format.Pixels));
        _state = State.Done;
    }
}
