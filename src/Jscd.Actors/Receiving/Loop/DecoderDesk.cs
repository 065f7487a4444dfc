using Jscd.Actors.Timing;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>One frame's dealings with one decoder: it sends a job, books the answer's time, and passes the answer on at its end.</summary>
internal sealed class DecoderDesk<TReply>(string place, LoopFrame frame, Action<LoopMessage> send)
    where TReply : LoopReply
{
    private (Step Step, Action<TReply, double> Then)? _job;

    /// <summary>From sending a job until its end on the frame's clock.</summary>
    public bool IsBusy => _job is not null;

    /// <summary>Until the real decoder has answered, nobody knows when that end is.</summary>
    public bool AwaitsReply { get; private set; }

    /// <param name="job">For the decoder.</param>
    /// <param name="round">That the job belongs to.</param>
    /// <param name="then">Gets the answer, and the time that it took with any waiting.</param>
    public void Start(LoopMessage job, int round, Action<TReply, double> then)
    {
        _job = (new Step(place, frame.NowMs, Round: round), then);
        AwaitsReply = true;
        send(job);
    }

    public void Take(TReply reply, double busyMs)
    {
        (Step step, Action<TReply, double> then) = _job!.Value;
        AwaitsReply = false;
        double endMs = frame.Clock.Record(frame.Ticket, frame.Log, step, reply.Work, busyMs);
        frame.Agenda.At(endMs, () =>
        {
            _job = null;
            then(reply, endMs - step.ReadyMs);
        });
    }
}
