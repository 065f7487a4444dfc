using System.Security.Cryptography;
using System.Text;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Core;

namespace Jscd.Actors.Sweeps;

/// <summary>Runs points one after another, each on all cores, and takes up from a checkpoint whatever is done already.</summary>
internal sealed class Sweep
{
    private readonly PointRun[] _runs;
    private readonly CapacityBound _capacityBound = new();
    private readonly Dictionary<(string Path, FolderKind Folder), SweepInput> _inputs = [];

    public Sweep(IReadOnlyList<SweepPoint> points)
    {
        FirstScenario = points[0].Scenario;
        _runs = [.. points.Select(point => new PointRun(point, InputOf(point.Scenario)))];

        // Once is enough, so this stops at the first point that loses any.
        _ = points.Any(point => InputFrames.WarnOfLostDepth(point.Scenario, InputOf(point.Scenario).First));
    }

    /// <summary>Says where all the points run.</summary>
    public Scenario FirstScenario { get; }

    /// <summary>The same for the same points, so that a repeated command finds its own folder.</summary>
    public string Name
    {
        get
        {
            string points = string.Concat(_runs.Select(run => run.Identity.FirstFormatFingerprint()));
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(points)))[..10];
        }
    }

    public SweepInput InputOf(Scenario scenario)
    {
        (string, FolderKind) key = (scenario.Get(Keys.InputPath), scenario.Get(SourceKeys.Folder));
        return _inputs.TryGetValue(key, out SweepInput? input) ? input : _inputs[key] = SweepInput.Of(scenario);
    }

    /// <returns>The points that have frames. That is all of them, unless it was stopped.</returns>
    public async Task<PointResult[]> RunAsync(
        string checkpointPath,
        bool startOver,
        GraphRunner runner,
        Action<double> report,
        CancellationToken stop
    )
    {
        using var checkpoint = new Checkpoint(checkpointPath, startOver);
        if (!checkpoint.HoldsOnly(_runs.Select(run => run.Identity)))
        {
            throw new InvalidInputException(
                $"'{checkpointPath}' holds points that this command does not; choose another --out, or add --force to replace them"
            );
        }

        int graphs = runner.Node is null ? Environment.ProcessorCount : 1;
        List<PointResult?> results = [];
        foreach (PointRun run in _runs)
        {
            results.Add(
                await run.RunAsync(runner, checkpoint, graphs, share => report((results.Count + share) / _runs.Length), stop)
                    .ConfigureAwait(false)
            );
        }

        TellOfFirstFormat();
        return [.. results.OfType<PointResult>().Select(result => result with { CapacityBoundPsnrDb = CapacityBoundOf(result.Run) })];
    }

    private void TellOfFirstFormat()
    {
        int kept = _runs.Sum(run => run.FirstFormat.Kept);
        int redone = _runs.Sum(run => run.FirstFormat.Redone);
        if (kept + redone > 0)
        {
            Serilog.Log.Warning(
                "the checkpoint began in format 1: {Kept} frames keep their scores but not their latencies, and {Redone} whose scores "
                    + "are corrected were run again; --force runs them all",
                kept,
                redone
            );
        }
    }

    private double? CapacityBoundOf(RunResult run)
    {
        Scenario scenario = run.Link.Scenario;
        SweepInput input = InputOf(scenario);
        return input.Kind.AreTrials && scenario.Get(Keys.UsesPerPixel) is { } uses && run.Link.Channel.Capacity() is { } bitsPerUse
            ? _capacityBound.MeanPsnrDb(scenario, input, run.Frames.Count, uses * bitsPerUse)
            : null;
    }
}
