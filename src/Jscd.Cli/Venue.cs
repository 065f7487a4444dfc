using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Scenarios;

namespace Jscd.Cli;

/// <summary>Where a command's graphs run: in this process, on running nodes, or on workers that it starts.</summary>
internal sealed class Venue(GraphRunner runner) : IAsyncDisposable
{
    private readonly LocalWorkers _workers = new();

    public GraphRunner Runner => runner;

    public static async Task<Venue> OpenAsync(Scenario scenario, CancellationToken stop, bool pins = false)
    {
        var venue = new Venue(await GraphRunner.StartAsync(scenario, stop));
        try
        {
            if (scenario.Get(ClusterKeys.Nodes) is > 0 and var count)
            {
                await venue._workers.StartAsync(venue.Runner.Node!, scenario, count, pins, stop);
            }

            return venue;
        }
        catch
        {
            await venue.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        // A cluster of our own workers ends with us, so there is no one to take leave of.
        if (runner.Node is { Settings.Seeds: [] } own)
        {
            own.TakesLeave = false;
        }

        _workers.Dispose();
        Task ending = Task.Run(() => runner.DisposeAsync().AsTask());

        // A system that no other process knows of need not have ended before this one does.
        await (runner.Node is null ? Task.CompletedTask : ending);
    }
}
