using Jscd.Actors.Graph;
using Jscd.Actors.Scenarios;
using Jscd.Core;

namespace Jscd.Actors;

/// <summary>Runs scenarios from a program. Logs go to Serilog's global logger.</summary>
public static class Emulator
{
    /// <summary>Sends the scenario's frames through the five actors, in an actor system of its own.</summary>
    /// <exception cref="InvalidInputException">The picture cannot be read, or does not fit the budget.</exception>
    /// <exception cref="StageFailedException">A stage threw.</exception>
    public static async Task<RunSummary> RunAsync(Scenario scenario, CancellationToken cancellationToken = default)
    {
        var input = InputFrames.Of(scenario);
        await using var runner = new GraphRunner(scenario);
        RunSummary summary = (
            await runner.RunAsync(LinkSetup.Of(scenario), input.From(0), tap: null, onFrame: null, cancellationToken).ConfigureAwait(false)
        ).Summarise();
        cancellationToken.ThrowIfCancellationRequested();
        return summary;
    }
}
