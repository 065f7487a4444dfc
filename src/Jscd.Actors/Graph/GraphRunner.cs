using System.Diagnostics;
using Akka;
using Akka.Actor;
using Akka.Configuration;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Schemes.Messages;
using Serilog;
using Serilog.Events;

namespace Jscd.Actors.Graph;

/// <summary>An actor system that runs graphs, any number at once.</summary>
/// <remarks>Asked to stop, a run takes no more frames and finishes those in flight. It always does its first.</remarks>
internal sealed class GraphRunner : IAsyncDisposable
{
    private readonly ActorSystem _system;

    /// <param name="scenario">Gives the <c>akka</c> block.</param>
    public GraphRunner(Scenario scenario)
    {
        try
        {
            _system = ActorSystem.Create("jscd", ConfigurationFactory.ParseString(Defaults() + scenario.AkkaSettings));
        }
        catch (Exception error) when (scenario.AkkaSettings.Length > 0)
        {
            throw new InvalidInputException($"Akka refuses the akka block: {error.GetBaseException().Message}", error);
        }
    }

    public Task<RunResult> RunAsync(
        LinkSetup setup,
        IEnumerable<SourceFrame> frames,
        Action<Reception[]>? tap,
        Action<FrameScore>? onFrame,
        CancellationToken stop
    ) => RunAsync(setup, frames, graph => graph.Link(tap), onFrame, stop);

    public Task<RunResult> ReplayAsync(
        LinkSetup setup,
        IEnumerable<Reception[]> frames,
        PictureFormat format,
        Picture? original,
        Action<FrameScore>? onFrame,
        CancellationToken stop
    ) => RunAsync(setup, frames, graph => graph.Replay(format, original), onFrame, stop);

    public async ValueTask DisposeAsync() => await _system.Terminate().ConfigureAwait(false);

    // Standard output is for results, so Akka may print nothing there.
    private static string Defaults() =>
        $$"""
            {{StageHost.DispatcherSettings}}
            akka {
              loggers = ["Akka.Logger.Serilog.SerilogLogger, Akka.Logger.Serilog"]
              logger-startup-timeout = 60s
              loglevel = {{(Log.IsEnabled(LogEventLevel.Debug) ? "DEBUG" : "INFO")}}
              stdout-loglevel = OFF
              stdout-logger-class = "{{typeof(EarlyAkkaLogger).FullName}}, Jscd.Actors"
              log-dead-letters = off
              coordinated-shutdown.run-by-clr-shutdown-hook = off
            }

            """;

    private async Task<RunResult> RunAsync<TFrame>(
        LinkSetup setup,
        IEnumerable<TFrame> frames,
        Func<LinkGraph, Flow<TFrame, MeasuredFrame, NotUsed>> wire,
        Action<FrameScore>? onFrame,
        CancellationToken stop
    )
    {
        using var graph = new LinkGraph(_system, setup);
        using ActorMaterializer materializer = ActorMaterializer.Create(_system);
        Flow<TFrame, MeasuredFrame, NotUsed> flow = wire(graph);
        List<FrameScore> scores = [];
        MeasuredFrame? first = null;
        long start = Stopwatch.GetTimestamp();
        await Source
            .From(frames.TakeWhile((_, index) => index == 0 || !stop.IsCancellationRequested))
            .Via(flow)
            .RunForeach(
                frame =>
                {
                    first ??= frame;
                    scores.Add(frame.Score);
                    Log.ForContext("Stage", "meter")
                        .Information("Frame {Frame}: done after {LatencyMs:0.0} ms", frame.Score.Frame, frame.Score.LatencyMs);
                    onFrame?.Invoke(frame.Score);
                },
                materializer
            )
            .ConfigureAwait(false);
        return new RunResult(setup.Description, scores, Stopwatch.GetElapsedTime(start)) { First = first };
    }
}
