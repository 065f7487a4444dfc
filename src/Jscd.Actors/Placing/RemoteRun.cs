using Jscd.Actors.Graph;
using Jscd.Actors.Timing;
using Jscd.Clusters;
using Jscd.Clusters.Chains;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Placing;

/// <summary>One run's use of other nodes: each runs the whole graph for some frames, or else some stages for all of them.</summary>
internal sealed class RemoteRun : IDisposable
{
    private readonly RunTally _tally = new();

    public RemoteRun(ClusterNode node, RunSetup setup, RunHooks hooks)
    {
        bool wantsFrames = setup.Scenario.Get(ClusterKeys.Placement) == Placement.Frame;
        string? obstacle = ObstacleToFrames(setup, hooks);
        if (wantsFrames && obstacle is null)
        {
            Frames = new RemoteFrames(node, setup, hooks, _tally);
            return;
        }

        if (wantsFrames)
        {
            ClusterLog.Warn($"{obstacle}, so the work is placed by stage");
        }

        Stages = RemoteStages.Start(node, setup, hooks, _tally);
    }

    /// <summary>Null unless it is placed by frame.</summary>
    public RemoteFrames? Frames { get; }

    /// <summary>Null unless some stage is on another node.</summary>
    public RemoteChain<Ticketed<Picture>, Outcome>? Stages { get; }

    /// <summary>
    /// Whether such a run goes whole to one node, if it can begin again. Those on the real clock do not, since several at once could
    /// share a machine, and slow each other down.
    /// </summary>
    public static bool CanGoWhole(RunSetup setup) => setup.NeedsFramesInTurn && setup.Timing.Clock == ClockKind.Virtual;

    public ClusterSummary Summarise() => _tally.Summarise(Frames is null ? Placement.Stage : Placement.Frame);

    public void Dispose()
    {
        Frames?.Dispose();
        Stages?.Dispose();
    }

    private static string? ObstacleToFrames(RunSetup setup, RunHooks hooks)
    {
        if (setup.NeedsFramesInTurn && !(hooks.CanRestart && CanGoWhole(setup)))
        {
            return "this scenario's timing or bursts make each frame depend on those before it";
        }

        return hooks.Tap is not null || hooks.Controls is not null ? "a capture or a dashboard needs the whole link in one place" : null;
    }
}
