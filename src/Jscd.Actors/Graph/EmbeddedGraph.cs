using Akka;
using Akka.Actor;
using Akka.Streams.Dsl;
using Jscd.Actors.Measurement;
using Jscd.Clusters.Hosting;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Actors.Graph;

/// <summary>The graph as a part of someone else's stream. Its actors start when that does, in its system, and stop with it.</summary>
internal static class EmbeddedGraph
{
    /// <summary>Each use of the flow gets its own set-up. One more is made at once, so that a bad scenario throws here.</summary>
    public static Flow<Picture, ReceivedFrame, NotUsed> Of(Func<RunSetup> setUp)
    {
        _ = setUp();
        return Flow.Setup((materializer, _) => Start(materializer.System, setUp())).MapMaterializedValue(_ => NotUsed.Instance);
    }

    private static Flow<Picture, ReceivedFrame, NotUsed> Start(ActorSystem system, RunSetup setup)
    {
        var graph = new RunGraph(system, setup);
        var timekeeper = new Timekeeper(setup.Description);
        double periodMs = 1000 / (setup.Scenario.Get(Keys.FramesPerSecond) ?? InputFrames.UsualFramesPerSecond);
        PictureFormat? format = null;
        Picture? still = null;
        int frames = 0;
        async Task<SourceFrame> AdmitAsync(Picture picture)
        {
            // The stream is a repeated still for as long as all its pictures are the first.
            still = frames == 0 || still?.HasSamplesOf(picture) == true ? picture : null;
            var frame = new SourceFrame(frames, picture, frames * periodMs, ++frames * periodMs)
            {
                IsTrial = still is not null,
                IntervalMs = periodMs,
            };
            if (picture.Format != (format ??= picture.Format))
            {
                throw new InvalidInputException($"frame {frame.Frame} is {picture.Format}, but the stream is {format}");
            }

            await graph.WaitUntilDueAsync(frame).ConfigureAwait(false);
            return frame;
        }

        return Flow.Create<Picture>()
            .SelectAsync(1, AdmitAsync)
            .Via(graph.Frames())
            .Select(frame => new ReceivedFrame(frame with { Score = timekeeper.Settle(frame.Score, frame.Ticket).Score }))
            .SelectError(Faults.CauseOf)
            .WatchTermination(
                (_, ended) =>
                {
                    ended.ContinueWith(_ => graph.Dispose(), TaskScheduler.Default);
                    return NotUsed.Instance;
                }
            );
    }
}
