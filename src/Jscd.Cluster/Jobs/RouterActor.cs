using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors;
using Jscd.Clusters.Membership;

namespace Jscd.Clusters.Jobs;

/// <summary>
/// Keeps sessions open with the nodes that have a role, and gives each jobs as it has room. A lost node's jobs go to another.
/// </summary>
/// <param name="node">The router runs in its lasting system, and the sessions in the incarnation of the time.</param>
/// <param name="plan">What to run.</param>
/// <param name="tally">The run's.</param>
/// <param name="status">What it shows to the service's callers. It owns the claims on nodes.</param>
internal sealed class RouterActor(ClusterNode node, ServicePlan plan, IUsageTally tally, ServiceStatus status) : UntypedActor, IWithTimers
{
    /// <summary>Work that has been on this many lost nodes is likely what killed them.</summary>
    public const int MostLosses = 5;

    private readonly PriorityQueue<RemoteJob, long> _waiting = new();
    private readonly Dictionary<IActorRef, Session> _sessions = [];
    private readonly Patience _patience = new(node);
    private long _jobs;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(Roster));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), Patience.TickInterval);
        Staff();
    }

    // The jobs went with the old instance, so their callers must not be left waiting.
    protected override void PostRestart(Exception reason) => Fail(reason);

    protected override void PostStop() => node.Choice.ReleaseAll(status);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RemoteJob job:
                job.Number = _jobs++;
                _waiting.Enqueue(job, job.Number);
                break;
            case SessionActor.Replied replied when _sessions.TryGetValue(Sender, out Session? session):
                Take(session, replied.Reply);
                break;
            case SessionActor.Opened when _sessions.TryGetValue(Sender, out Session? session) && session.State == SessionState.Calling:
                session.State = SessionState.Preparing;
                Count(session, jobs: 0, plan.Order.Length);
                break;
            case SessionActor.Refused refused:
                Fail(refused.Cause);
                break;
            case Terminated ended when _sessions.TryGetValue(ended.ActorRef, out Session? session):
                Replace(session);
                break;
            case Roster:
                Staff();
                break;
            case Tick:
                Staff();
                CountPatience();
                break;
        }

        Deal();
    }

    private void Staff()
    {
        Roster roster = node.Roster;
        foreach (Session lost in _sessions.Values.Where(session => !session.IsOn(roster)).ToArray())
        {
            Drop(lost);
        }

        IEnumerable<Member> unused = roster
            .WithRole(plan.Role)
            .ExceptBy(_sessions.Values.Select(session => session.Address), member => member.Address);
        foreach (Member member in status.Failed.IsCompleted ? [] : node.Choice.Claim(status, unused, plan.MostNodes - _sessions.Count))
        {
            if (Session.TryOpen(roster.Via, member, plan.Order, plan.Window, Self) is { } session)
            {
                _sessions[Context.Watch(session.Actor)] = session;
            }
            else
            {
                node.Choice.NoteFailed(status, member.Address);
            }
        }
    }

    // Each job goes to the node that holds the fewest.
    private void Deal()
    {
        while (_waiting.Count > 0 && _sessions.Values.Where(HasRoom).MinBy(session => session.Sent.Count) is { } session)
        {
            RemoteJob job = _waiting.Dequeue();
            session.Sent.Enqueue(job);
            session.Actor.Tell(job);
            Count(session, jobs: 0, job.Request.Length);
        }
    }

    private bool HasRoom(Session session) => session.State == SessionState.Ready && session.Sent.Count < plan.Window;

    private void Take(Session session, byte[] reply)
    {
        if (session.State != SessionState.Ready)
        {
            session.State = SessionState.Ready;
            status.Nodes++;
            _patience.Reset();
        }
        else if (session.Sent.TryDequeue(out RemoteJob? job))
        {
            Count(session, job.Frames, reply.Length);
            job.Reply.SetResult(reply);
        }
    }

    private void Count(Session session, int jobs, int bytes)
    {
        tally.Add(new Usage(NodeSettings.NameOf(session.Address), jobs, bytes));
        tally.AddOwnBytes(bytes);
    }

    // A session that never got going is tried again on the next tick, so that a node that fails at once is not called without pause.
    private void Replace(Session session)
    {
        Drop(session);
        if (session.State == SessionState.Ready)
        {
            Staff();
        }
    }

    private void Drop(Session session)
    {
        _sessions.Remove(session.Actor);
        Context.Unwatch(session.Actor);
        session.Actor.Tell(PoisonPill.Instance);
        node.Choice.NoteFailed(status, session.Address);
        if (session.State != SessionState.Ready)
        {
            return;
        }

        status.Nodes--;
        string name = NodeSettings.NameOf(session.Address);
        if (session.Sent.Any(job => ++job.Losses >= MostLosses))
        {
            Fail(new ClusterException($"{name} is lost, and one job has now been lost {MostLosses} times"));
            return;
        }

        ClusterLog.Warn($"{name} is lost; the work of its role {plan.Role} goes to any other");
        tally.AddRedone(session.Sent.Sum(job => job.Frames));
        _waiting.EnqueueRange(session.Sent.Select(job => (job, job.Number)));
        if (plan.IsStateful)
        {
            Fail(new StateLostException(name));
        }
    }

    private void CountPatience()
    {
        bool isServed = _sessions.Values.Any(session => session.State != SessionState.Calling);
        if (_patience.Count(isServed ? null : plan.Role) is { } reason)
        {
            Fail(reason);
        }
    }

    private void Fail(Exception cause)
    {
        status.Fail(cause);
        Context.Stop(Self);
    }

    private sealed record Tick;
}
