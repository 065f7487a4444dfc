using System.Diagnostics;
using Akka.Actor;
using Jscd.Core;
using Serilog;
using Serilog.Events;

namespace Jscd.Actors.Stages;

/// <summary>An actor that answers each job of its stream with one reply, or with the failure that ends the run.</summary>
internal abstract class StageActor<TRequest, TReply> : UntypedActor
    where TRequest : class
    where TReply : class
{
    private readonly string _stage = Context.Self.Path.Name.Split('~')[0];
    private readonly ILogger _log;

    protected StageActor() => _log = Log.ForContext("Stage", _stage);

    protected abstract TReply Handle(TRequest request);

    protected sealed override void OnReceive(object message)
    {
        (int frame, TRequest? request) = (Job<TRequest>)message;
        long start = Stopwatch.GetTimestamp();
        try
        {
            var served = new Served<TReply>(request is null ? null : Handle(request), Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            if (served.Reply is { } reply && _log.IsEnabled(LogEventLevel.Debug))
            {
                _log.Debug("Frame {Frame}: made {Reply:l} in {BusyMs:0.000} ms", frame, reply.GetType().Name, served.BusyMs);
            }

            Sender.Tell(served);
        }
        catch (Exception error)
        {
            // Left to supervision, the actor would restart and the stream would wait for this reply for ever.
            _log.Debug(error, "Frame {Frame}: failed", frame);
            Sender.Tell(new Status.Failure(error is InvalidInputException ? error : new StageFailedException(_stage, frame, error)));
        }
    }
}
