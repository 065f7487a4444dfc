using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors.Clusters.Membership;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Clusters.Jobs;

/// <summary>
/// Keeps sessions open with the nodes that have a role, and gives each jobs as it has room. A lost node's jobs go to another.
/// </summary>
/// <param name="node">The router runs in its lasting system, and the sessions in the incarnation of the time.</param>
/// <param name="plan">What to run.</param>
/// <param name="order">The plan's, packed.</param>
/// <param name="tally">Shared by the services of a run.</param>
/// <param name="status">What it shows to the service's callers.</param>
/// <param name="first">The nodes to start with, which the tally has already counted.</param>
internal sealed class RouterActor(ClusterNode node, ServicePlan plan, byte[] order, RemoteTally tally, ServiceStatus status, Roster first)
    : UntypedActor,
        IWithTimers
{
    // A job that has been on this many lost nodes is likely what killed them.
    private const int MostLosses = 5;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private readonly JobBoard _board = new();
    private readonly Dictionary<IActorRef, Session> _sessions = [];
    private readonly AwakeTime _unserved = new(TickInterval);

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(Roster));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
        Open(first);
        Self.Tell(node.Roster);
    }

    // The jobs went with the old instance, so their callers must not be left waiting.
    protected override void PostRestart(Exception reason) => Fail(reason);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RemoteJob job:
                _board.Add(job);
                break;
            case FrameKey finished:
                _board.Forget(finished);
                break;
            case SessionActor.Replied replied when _sessions.TryGetValue(Sender, out Session? session):
                Take(session, replied.Reply);
                break;
            case SessionActor.Opened when _sessions.TryGetValue(Sender, out Session? session) && session.State == SessionState.Calling:
                session.State = SessionState.Preparing;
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
        foreach (Session lost in _sessions.Values.Where(session => IsGivenUp(session, roster)).ToArray())
        {
            Drop(lost);
        }

        IEnumerable<Member> unused = roster
            .WithRole(plan.Role)
            .ExceptBy(_sessions.Values.Select(session => session.Address), member => member.Address);
        Open(roster with { Others = tally.Claim(unused, plan.MostNodes - _sessions.Count) });
    }

    // Work that cannot move waits for a silent node, until death watch says that the cluster has put that node out.
    private bool IsGivenUp(Session session, Roster roster) =>
        (plan.CanMove || session.State != SessionState.Ready) && !session.IsOn(roster);

    private void Open(Roster chosen)
    {
        IActorRef router = Self;
        foreach (Member member in chosen.Others)
        {
            try
            {
                IActorRef actor = chosen.Via.Start(() => new SessionActor(chosen.Via, member.Address, order, plan.Window, router));
                _sessions[Context.Watch(actor)] = new Session(actor, chosen.Via, member.UniqueAddress);
            }
            catch (InvalidOperationException)
            {
                // That incarnation is ending, and the next will bring a roster of its own.
                tally.Closed(member.Address, unfinishedJobs: 0);
            }
        }
    }

    // Each job goes to the node that holds the fewest.
    private void Deal()
    {
        while (_board.HasWaiting && _sessions.Values.Where(HasRoom).MinBy(session => session.Sent.Count) is { } session)
        {
            RemoteJob job = _board.Take();
            session.Sent.Enqueue(job);
            session.Actor.Tell(job);
        }
    }

    private bool HasRoom(Session session) => session.State == SessionState.Ready && session.Sent.Count < plan.Window;

    private void Take(Session session, byte[] reply)
    {
        if (session.State != SessionState.Ready)
        {
            session.State = SessionState.Ready;
            status.Nodes++;
            _unserved.Reset();
        }
        else if (session.Sent.TryDequeue(out RemoteJob? job))
        {
            tally.Finished(session.Address, job.Request.Length + reply.Length);
            _board.Finish(job, reply);
        }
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
        tally.Closed(session.Address, session.Sent.Count);
        if (session.State != SessionState.Ready)
        {
            return;
        }

        status.Nodes--;
        string name = NodeSettings.NameOf(session.Address);
        if (!plan.CanMove)
        {
            Fail(new ClusterException($"{name} is lost, and the link's queue with it"));
        }
        else if (session.Sent.Any(job => ++job.Losses >= MostLosses))
        {
            Fail(new ClusterException($"{name} is lost, and one job has now been lost {MostLosses} times"));
        }
        else
        {
            ClusterLog.Warn($"{name} is lost; the work of its role {plan.Role} goes to any other");
            _board.Redo(session.Sent);
        }
    }

    private void CountPatience()
    {
        if (_sessions.Values.Any(session => session.State != SessionState.Calling))
        {
            _unserved.Skip();
            return;
        }

        _unserved.Count();
        TimeSpan patience = node.Settings.Patience;
        if (node.Staying.Exception?.InnerException is { } fault)
        {
            Fail(fault);
        }
        else if (_unserved.Elapsed > patience)
        {
            Fail(new ClusterException($"no node with the role {plan.Role} has answered for {patience.TotalSeconds:0.#} s"));
        }
    }

    private void Fail(Exception cause)
    {
        status.Fail(cause);
        Context.Stop(Self);
    }

    private sealed record Tick;
}
