using System.Collections.Concurrent;
using System.Diagnostics;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Timing;

namespace Jscd.Studies.Calibration;

/// <summary>One link's frames, sent on the real clock for a while, with the time of each of their steps.</summary>
/// <param name="Scenario">The link.</param>
/// <param name="Frames">The steps of each.</param>
/// <param name="WallMs">From the first frame in to the last out.</param>
/// <param name="CoresPerStage">A stage's own, and those that it borrowed.</param>
internal sealed record TimedRun(Scenario Scenario, CostSample[][] Frames, double WallMs, double CoresPerStage)
{
    private const int LeastFrames = 3;
    private const int MostPictures = 30;

    /// <summary>Frames are due in pairs, <paramref name="interval"/> apart on average, and wait for room.</summary>
    /// <remarks>A core that has idled works up to a fifth slower than a busy one. A pair has a frame of each kind.</remarks>
    public static async Task<TimedRun> MeasureAsync(
        GraphRunner runner,
        Scenario scenario,
        TimeSpan time,
        TimeSpan interval,
        CancellationToken stop
    )
    {
        using var input = new InputFrames(scenario, isRepeat: true);
        RunSetup setup = RunSetup.Of(scenario).For(input);
        Picture[] pictures = [.. input.Frames().Take(MostPictures).Select(frame => frame.Picture)];
        await runner.WarmUpAsync(setup, input.First, stop).ConfigureAwait(false);
        ConcurrentQueue<TimedWork> steps = [];
        var watch = Stopwatch.StartNew();
        IEnumerable<SourceFrame> frames = Enumerable
            .Range(0, int.MaxValue)
            .TakeWhile(frame => frame < LeastFrames || (watch.Elapsed < time && frame * interval < time))
            .Select(frame => new SourceFrame(frame, pictures[frame % pictures.Length], (frame - (frame % 2)) * interval.TotalMilliseconds)
            {
                IsTrial = input.AreTrials,
                IntervalMs = interval.TotalMilliseconds,
            });
        var traffic = new Traffic();
        await runner
            .RunAsync(setup, frames, new RunHooks(Traffic: traffic) { Timed = steps.Enqueue }, _ => { }, stop)
            .ConfigureAwait(false);
        stop.ThrowIfCancellationRequested();
        Tariff[] tariffs = setup.Timing.Costs[0].Tariffs;
        CostSample[][] byFrame =
        [
            .. from step in steps
            let sample = Priced(step, tariffs)
            where sample.Work.Length > 0
            group sample by step.Frame into frame
            select frame.ToArray(),
        ];
        return new TimedRun(scenario, byFrame, watch.Elapsed.TotalMilliseconds, traffic.CoresPerStage);
    }

    private static CostSample Priced(TimedWork step, Tariff[] tariffs) =>
        new(
            [
                .. from work in step.Work
                join tariff in tariffs on work.Chore equals tariff.Chore
                where work.Amount > 0
                select (tariff.Rate, work.Amount * tariff.UnitsEach),
            ],
            step.TookMs,
            Weight: 1
        );
}
