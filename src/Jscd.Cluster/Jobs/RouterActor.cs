using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors;
using Jscd.Clusters.Membership;

namespace Jscd.Clusters.Jobs;

/// <summary>
/// Keeps sessions open with the nodes that have a role, and gives each jobs as it has room. A lost node's jobs go to another.
/// </summary>
internal sealed class RouterActor(ClusterNode node, ServicePlan plan, IUsageTally tally, ServiceStatus status) : StaffingActor(node, status)
{
    private readonly PriorityQueue<RemoteJob, long> _waiting = new();
    private readonly Dictionary<IActorRef, Session> _sessions = [];
    private long _jobs;

    protected override string? UnservedRole => _sessions.Values.Any(session => session.State != SessionState.Calling) ? null : plan.Role;

    protected override void PostStop() => Node.Choice.ReleaseAll(Status);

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
            case Terminated ended when _sessions.TryGetValue(ended.ActorRef, out Session? session):
                Replace(session);
                break;
            default:
                base.OnReceive(message);
                break;
        }

        Deal();
    }

    protected override void Staff()
    {
        Roster roster = Node.Roster;
        foreach (Session lost in _sessions.Values.Where(session => !session.IsOn(roster)).ToArray())
        {
            Drop(lost);
        }

        IEnumerable<Member> unused = roster
            .WithRole(plan.Role)
            .ExceptBy(_sessions.Values.Select(session => session.Address), member => member.Address);
        foreach (Member member in Status.Failed.IsCompleted ? [] : Node.Choice.Claim(Status, unused, plan.MostNodes - _sessions.Count))
        {
            if (Session.TryOpen(roster.Via, member, plan.Order, plan.Window, Self) is { } session)
            {
                _sessions[Context.Watch(session.Actor)] = session;
            }
            else
            {
                Node.Choice.NoteFailed(Status, member.Address);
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
            Status.Nodes++;
            ResetPatience();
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
        Close(session.Actor);
        Node.Choice.NoteFailed(Status, session.Address);
        if (session.State != SessionState.Ready)
        {
            return;
        }

        Status.Nodes--;
        string name = NodeSettings.NameOf(session.Address);
        if (session.Sent.Any(job => ++job.Losses >= MostLosses))
        {
            Fail(new ClusterException($"{name} is lost, and one job has now been lost {MostLosses} times"));
            return;
        }

        WarnOfLoss(session, plan.Role);
        tally.AddRedone(session.Sent.Sum(job => job.Frames));
        _waiting.EnqueueRange(session.Sent.Select(job => (job, job.Number)));
        if (plan.IsStateful)
        {
            Fail(new StateLostException(name));
        }
    }
}
