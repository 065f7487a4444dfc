using Akka.Actor;
using Jscd.Actors;
using Jscd.Clusters.Membership;

namespace Jscd.Clusters.Jobs;

/// <summary>Keeps sessions open with the nodes that some work needs, and fails that work if none answers for too long.</summary>
/// <param name="node">The actor runs in its lasting system, and the sessions in the incarnation of the time.</param>
/// <param name="status">What it shows to the work's callers. It owns the claims on nodes.</param>
internal abstract class StaffingActor(ClusterNode node, ServiceStatus status) : UntypedActor, IWithTimers
{
    /// <summary>Work that has been on this many lost nodes is likely what killed them.</summary>
    public const int MostLosses = 5;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private readonly AwakeTime _unserved = new(TickInterval);

    public ITimerScheduler Timers { get; set; } = null!;

    protected ClusterNode Node => node;

    protected ServiceStatus Status => status;

    /// <summary>Null if every role has a node that answers.</summary>
    protected abstract string? UnservedRole { get; }

    protected static void Close(IActorRef session)
    {
        Context.Unwatch(session);
        session.Tell(PoisonPill.Instance);
    }

    protected static void WarnOfLoss(Session session, string role) =>
        ClusterLog.Warn($"{NodeSettings.NameOf(session.Address)} is lost; the work of its role {role} goes to any other");

    protected sealed override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(Roster));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
        Staff();
    }

    // The work went with the old instance, so its callers must not be left waiting.
    protected sealed override void PostRestart(Exception reason) => Fail(reason);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case SessionActor.Refused refused:
                Fail(refused.Cause);
                break;
            case Roster:
                Staff();
                break;
            case Tick:
                Staff();
                CountPatience();
                break;
        }
    }

    /// <summary>Gives up the sessions whose nodes have left the roster, and opens those that are wanting.</summary>
    protected abstract void Staff();

    protected void ResetPatience() => _unserved.Reset();

    protected void Fail(Exception cause)
    {
        status.Fail(cause);
        Context.Stop(Self);
    }

    private void CountPatience()
    {
        if (UnservedRole is not { } role)
        {
            _unserved.Skip();
            return;
        }

        _unserved.Count();
        TimeSpan most = node.Settings.Patience;
        if (node.Staying.Exception?.InnerException is { } fault)
        {
            Fail(fault);
        }
        else if (_unserved.Elapsed > most)
        {
            Fail(new ClusterException($"no node with the role {role} has answered for {most.TotalSeconds:0.#} s"));
        }
    }

    private sealed record Tick;
}
