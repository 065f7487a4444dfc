using Akka;
using Akka.Actor;
using Akka.Configuration;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Util;
using Jscd.Actors.Captures;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Core;
using Jscd.Imaging;
using Serilog;
using Serilog.Events;

namespace Jscd.Actors.Graph;

/// <summary>An actor system that runs graphs, any number at once.</summary>
/// <remarks>
/// Asked to stop, a run takes no more frames, and has a short time to finish those in flight. It always does its first.
/// Frames are read and consumed on threads of their own, so a pipe that stalls holds the stream back by its credits alone.
/// </remarks>
internal sealed class GraphRunner : IAsyncDisposable
{
    private const int MostWarmUpFrames = 60;

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1);

    /// <param name="scenario">Gives the <c>akka</c> block.</param>
    public GraphRunner(Scenario scenario)
    {
        try
        {
            System = ActorSystem.Create("jscd", ConfigurationFactory.ParseString(Defaults() + scenario.AkkaSettings));
        }
        catch (Exception error) when (scenario.AkkaSettings.Length > 0)
        {
            throw new InvalidInputException($"Akka refuses the akka block: {error.GetBaseException().Message}", error);
        }
    }

    public ActorSystem System { get; }

    /// <summary>Sends frames, and hands each one's result to a consumer, in their order.</summary>
    /// <exception cref="InvalidInputException">If that comes from reading a frame, those before it have all been consumed.</exception>
    public async Task RunAsync(LinkSetup setup, IEnumerable<SourceFrame> frames, RunHooks hooks, Action<MeasuredFrame> consume, CancellationToken stop)
    {
        using var graph = new LinkGraph(System, setup, hooks);
        bool isPaced = graph.Clock.IsReal || hooks.Controls is not null;
        Task WaitUntilDue(SourceFrame frame) => isPaced && frame.DueMs > graph.Clock.Wall.NowMs ? graph.Clock.Wall.WaitUntilAsync(frame.DueMs) : Task.CompletedTask;
        await StreamAsync(frames, WaitUntilDue, graph.Link(), consume, stop).ConfigureAwait(false);
    }

    public async Task ReplayAsync(
        LinkSetup setup,
        IEnumerable<CapturedArrival> frames,
        PictureFormat format,
        Func<int, Picture?> originalOf,
        Action<MeasuredFrame> consume,
        CancellationToken stop
    )
    {
        using var graph = new LinkGraph(System, setup);
        await StreamAsync(frames, _ => Task.CompletedTask, graph.Replay(format, originalOf), consume, stop).ConfigureAwait(false);
    }

    /// <summary>Before a run on the real clock, sends a picture for a while unmeasured. Else its first frames would wait for the compiler.</summary>
    public async Task WarmUpAsync(LinkSetup setup, Picture picture)
    {
        if (setup.Timing.Clock == ClockKind.Real)
        {
            using var enough = new CancellationTokenSource(WarmUp);
            LinkSetup untimed = setup with { Timing = setup.Timing with { Clock = ClockKind.Virtual, DeadlineMs = null } };
            IEnumerable<SourceFrame> frames = Enumerable.Range(0, MostWarmUpFrames).Select(frame => new SourceFrame(frame, picture));
            await RunAsync(untimed, frames, new RunHooks(), _ => { }, enough.Token).ConfigureAwait(false);
        }
    }

    public async ValueTask DisposeAsync() => await System.Terminate().ConfigureAwait(false);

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

    private async Task StreamAsync<TFrame>(
        IEnumerable<TFrame> frames,
        Func<TFrame, Task> waitUntilDue,
        Flow<TFrame, MeasuredFrame, NotUsed> flow,
        Action<MeasuredFrame> consume,
        CancellationToken stop
    )
    {
        using ActorMaterializer materializer = ActorMaterializer.Create(System);
        IEnumerator<TFrame> source = frames.GetEnumerator();
        InvalidInputException? inputFault = null;
        async Task<Option<(bool, TFrame)>> NextAsync(bool isFirst)
        {
            CancellationToken ending = isFirst ? CancellationToken.None : stop;
            try
            {
                if (await Task.Run(source.MoveNext, ending).WaitAsync(ending).ConfigureAwait(false))
                {
                    await waitUntilDue(source.Current).WaitAsync(ending).ConfigureAwait(false);
                    return (false, source.Current);
                }
            }
            catch (Exception error) when (error is OperationCanceledException or InvalidInputException)
            {
                inputFault = error as InvalidInputException;
            }

            return Option<(bool, TFrame)>.None;
        }

        var firstDone = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task all = Source
            .UnfoldAsync<bool, TFrame>(true, NextAsync)
            .Via(flow)
            .SelectAsync(1, frame => Task.Run(() =>
            {
                consume(frame);
                return firstDone.TrySetResult();
            }, CancellationToken.None))
            .RunWith(Sink.Ignore<bool>(), materializer);
        var stopped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using CancellationTokenRegistration onStop = stop.Register(stopped.SetResult);
        async Task OutOfGraceAsync()
        {
            await Task.WhenAll(stopped.Task, firstDone.Task).ConfigureAwait(false);
            await Task.Delay(Grace, CancellationToken.None).ConfigureAwait(false);
        }

        await (await Task.WhenAny(all, OutOfGraceAsync()).ConfigureAwait(false)).ConfigureAwait(false);
        if (inputFault is not null)
        {
            throw inputFault;
        }
    }
}
