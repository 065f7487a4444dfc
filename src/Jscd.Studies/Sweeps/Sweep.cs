using System.Security.Cryptography;
using System.Text;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Placing;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Studies.Sweeps;

/// <summary>Runs points, and takes up from a checkpoint whatever is done already.</summary>
/// <remarks>
/// A point whose frames are independent has all the cores or nodes. Those whose frames must go in turn run side by side, one on each.
/// </remarks>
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
        var results = new PointResult?[_runs.Length];
        double[] shares = new double[_runs.Length];
        async ValueTask RunPointAsync(int point, CancellationToken failed)
        {
            void Report(double share)
            {
                lock (shares)
                {
                    shares[point] = share;
                    report(shares.Average());
                }
            }

            using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop, failed);
            results[point] = await _runs[point].RunAsync(runner, checkpoint, graphs, Report, ending.Token).ConfigureAwait(false);
            Report(1);
        }

        foreach (IGrouping<bool, int> points in Enumerable.Range(0, _runs.Length).GroupBy(point => _runs[point].GoesWhole))
        {
            var atOnce = new ParallelOptions { MaxDegreeOfParallelism = points.Key ? PointsAtOnce(runner) : 1 };
            await Parallel.ForEachAsync(points, atOnce, RunPointAsync).ConfigureAwait(false);
        }

        TellOfFirstFormat();
        return [.. results.OfType<PointResult>().Select(result => result with { CapacityBoundPsnrDb = CapacityBoundOf(result.Run) })];
    }

    private int PointsAtOnce(GraphRunner runner)
    {
        if (runner.Node is not { } node)
        {
            return Environment.ProcessorCount;
        }

        int workers = FirstScenario.Get(ClusterKeys.Placement) == Placement.Frame ? node.WithRole(RemoteFrames.Role).Length : 1;
        return Math.Clamp(workers, 1, FirstScenario.Get(ClusterKeys.MostNodes) ?? int.MaxValue);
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
        Scenario scenario = run.Description.Scenario;
        SweepInput input = InputOf(scenario);
        ChannelSettings channel = run.Description.Channel;
        double? Capacity() => run.Description.Choice is null ? channel.Capacity() : channel.ShannonCapacity();
        return input.Kind.AreTrials && scenario.Get(Keys.UsesPerPixel) is { } uses && Capacity() is { } bitsPerUse
            ? _capacityBound.MeanPsnrDb(scenario, input, run.Frames.Count, uses * bitsPerUse)
            : null;
    }
}
