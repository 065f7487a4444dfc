using System.Diagnostics;
using Akka.Actor;
using Jscd.Core;
using Serilog;
using Serilog.Events;

namespace Jscd.Actors.Stages;

/// <summary>An actor that answers each request of its stream with one reply, or with the failure that ends the run.</summary>
internal abstract class StageActor<TRequest, TReply> : UntypedActor
    where TReply : notnull
{
    private readonly string _stage = Context.Self.Path.Name.Split('~')[0];
    private readonly ILogger _log;

    protected StageActor() => _log = Log.ForContext("Stage", _stage);

    protected abstract int FrameOf(TRequest request);

    protected abstract TReply Handle(TRequest request);

    protected sealed override void OnReceive(object message)
    {
        var request = (TRequest)message;
        long start = Stopwatch.GetTimestamp();
        try
        {
            TReply reply = Handle(request);
            if (_log.IsEnabled(LogEventLevel.Debug))
            {
                _log.Debug(
                    "Frame {Frame}: made {Reply:l} in {BusyMs:0.000} ms",
                    FrameOf(request),
                    reply.GetType().Name,
                    Stopwatch.GetElapsedTime(start).TotalMilliseconds
                );
            }

            Sender.Tell(reply);
        }
        catch (Exception error)
        {
            // Left to supervision, the actor would restart and the stream would wait for this reply for ever.
            _log.Debug(error, "Frame {Frame}: failed", FrameOf(request));
            Sender.Tell(
                new Status.Failure(error is InvalidInputException ? error : new StageFailedException(_stage, FrameOf(request), error))
            );
        }
    }
}
