using System.Diagnostics;
using Akka.Actor;
using Jscd.Core;
using Serilog;
using Serilog.Events;

namespace Jscd.Actors.Stages;

/// <summary>A stage's answer, with the time that it really took, and the time that other cores worked for it meanwhile.</summary>
internal sealed record Served<TReply>(TReply Reply, double BusyMs, double BorrowedMs = 0);

/// <summary>An actor that answers each message of its stream with one reply, or with the failure that ends the run.</summary>
internal abstract class StageActor<TRequest, TReply> : UntypedActor
    where TReply : notnull
{
    private readonly string _stage = Context.Self.Path.Name.Split('~')[0];
    private readonly ILogger _log;
    private long _start;

    protected StageActor() => _log = Log.ForContext("Stage", _stage);

    /// <summary>Whether its work may spread to cores that are idle.</summary>
    public bool BorrowsCores { get; set; }

    /// <summary>On the message in hand, so far.</summary>
    protected double BusyMs => Stopwatch.GetElapsedTime(_start).TotalMilliseconds;

    protected abstract int FrameOf(TRequest request);

    protected abstract TReply Handle(TRequest request);

    protected sealed override void OnReceive(object message)
    {
        var request = (TRequest)message;
        _start = Stopwatch.GetTimestamp();
        try
        {
            Served<TReply> served = Serve(request);
            if (_log.IsEnabled(LogEventLevel.Debug))
            {
                _log.Debug("Frame {Frame}: answered in {BusyMs:0.000} ms", FrameOf(request), served.BusyMs);
            }

            Sender.Tell(served);
        }
        catch (Exception error)
        {
            // Left to supervision, the actor would restart and the stream would wait for this reply for ever.
            int frame = FrameOf(request);
            _log.Debug(error, "Frame {Frame}: failed", frame);
            Sender.Tell(new Status.Failure(error is InvalidInputException ? error : new StageFailedException(_stage, frame, error)));
        }
    }

    private Served<TReply> Serve(TRequest request)
    {
        using Cores.Shift shift = Cores.Working(BorrowsCores);
        TReply reply = Handle(request);
        return new Served<TReply>(reply, BusyMs, shift.Borrowed.TotalMilliseconds);
    }
}
