using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Core;

namespace Jscd.Actors;

/// <summary>Runs scenarios from a program. Logs go to Serilog's global logger.</summary>
public static class Emulator
{
    /// <summary>Sends the scenario's frames through the five actors, in an actor system of its own.</summary>
    /// <exception cref="InvalidInputException">The picture cannot be read, or does not fit the budget.</exception>
    /// <exception cref="StageFailedException">A stage threw.</exception>
    /// <exception cref="ClusterException">The scenario's nodes cannot be reached, or none is left.</exception>
    public static async Task<RunSummary> RunAsync(Scenario scenario, CancellationToken cancellationToken = default)
    {
        var setup = LinkSetup.Of(scenario);
        using var input = new InputFrames(scenario);
        setup = setup.For(input.Jpeg2000);
        if (scenario.Get(Keys.Nodes) > 0)
        {
            throw new InvalidInputException("only the jscd command can start workers; set cluster.nodes to 0, and node.seeds to running ones");
        }

        await using GraphRunner runner = await GraphRunner.StartAsync(scenario, cancellationToken).ConfigureAwait(false);
        await runner.WarmUpAsync(setup, input.First).ConfigureAwait(false);
        var recorder = new RunRecorder(setup.Description);
        await runner.RunAsync(setup, input.Frames(), new RunHooks { Still = input.IsStill ? input.First : null }, frame => recorder.Add(frame), cancellationToken).ConfigureAwait(false);
        cancellationToken.ThrowIfCancellationRequested();
        return recorder.Close(runner.LatestCluster)!.Summary;
    }
}
