using Jscd.Scenarios;

namespace Jscd.Actors.Measurement;

/// <summary>What at least one frame adds up to.</summary>
/// <param name="Description">What they were sent over.</param>
/// <param name="Summary">Of them all.</param>
/// <param name="Frames">A sweep's point keeps the scores of all. A run keeps only the traced ones, since it may never end.</param>
internal sealed record RunResult(RunDescription Description, RunSummary Summary, IReadOnlyList<FrameScore> Frames)
{
    /// <summary>The pictures of the first frame.</summary>
    public MeasuredFrame? First { get; init; }

    /// <summary>Frames at even steps through a run.</summary>
    public IReadOnlyList<FrameScore> Samples { get; init; } = [];

    public static RunResult Of(RunDescription link, FrameScore[] frames, TimeSpan wallTime)
    {
        var totals = new RunTotals(link);
        Array.ForEach(frames, totals.Add);
        return new RunResult(link, totals.Summarise(wallTime), frames);
    }

    /// <summary>The mean over the traced frames. One that stopped early keeps its last picture for the remaining iterations.</summary>
    public static double[] PsnrDbByIteration(IEnumerable<ReceiverScore?> frames, int iterations)
    {
        double[][] traces = [.. frames.Select(frame => frame?.PsnrDbByIteration ?? []).Where(trace => trace.Length > 0)];
        return traces.Length == 0
            ? []
            :
            [
                .. Enumerable
                    .Range(0, iterations)
                    .Select(iteration => traces.Average(trace => trace[Math.Min(iteration, trace.Length - 1)])),
            ];
    }
}
