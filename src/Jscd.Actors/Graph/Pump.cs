using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Util;
using Jscd.Clusters.Hosting;
using Jscd.Core;

namespace Jscd.Actors.Graph;

/// <summary>Feeds a flow from a sequence of frames, and hands its results to a consumer.</summary>
/// <remarks>
/// Asked to stop, it takes no more frames, and has a short time to finish those in flight. It always does its first.
/// Frames are read and consumed on threads of their own, so a pipe that stalls holds the stream back by its credits alone.
/// </remarks>
internal static class Pump
{
    // A command has 2 s to stop, and most of that is kept for saving its results.
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(600);

    /// <exception cref="InvalidInputException">If that comes from reading a frame, those before it have all been consumed.</exception>
    public static async Task RunAsync<TFrame, TResult>(
        IMaterializer materializer,
        IEnumerable<TFrame> frames,
        Func<TFrame, Task> waitUntilDue,
        Flow<TFrame, TResult, NotUsed> flow,
        Action<TResult> consume,
        CancellationToken stop
    )
    {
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
            .SelectAsync(1, frame => Task.Run(
                    () =>
                    {
                        consume(frame);
                        return firstDone.TrySetResult();
                    },
                    CancellationToken.None
                ))
            .SelectError(Faults.CauseOf)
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
