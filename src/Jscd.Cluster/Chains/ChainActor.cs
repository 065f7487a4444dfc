using Akka;
using Akka.Actor;
using Akka.Cluster;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Jobs;
using Jscd.Clusters.Membership;

namespace Jscd.Clusters.Chains;

/// <summary>
/// Supervises a chain of stages, all for one: when any node or edge is lost, it chooses nodes again and sends the unfinished frames again.
/// </summary>
internal sealed class ChainActor<TIn, TOut>(
    ClusterNode node,
    ChainPlan<TIn, TOut> plan,
    IUsageTally tally,
    ServiceStatus status,
    TaskCompletionSource ready
) : StaffingActor(node, status)
{
    // A stage's failure breaks the edges round it too, and their news may come first.
    private static readonly TimeSpan InquestTime = TimeSpan.FromMilliseconds(500);

    private readonly Queue<ChainJob<TIn, TOut>> _unfinished = [];
    private Attempt? _attempt;
    private int _lossesInARow;

    protected override string? UnservedRole =>
        _attempt switch
        {
            null => VacantRole(Node.Roster),
            { State: AttemptState.Broken, Inlet: null } => _attempt.UnansweredRole ?? plan.Roles.Values.First(),
            _ => _attempt.UnansweredRole,
        };

    protected override void PostStop() => Disband();

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case ChainJob<TIn, TOut> job:
                _unfinished.Enqueue(job);
                _attempt?.Inlet?.Tell(job.Element);
                break;
            case Came came when came.Attempt == _attempt:
                _lossesInARow = 0;
                plan.Finished(came.Result);
                _unfinished.Dequeue().Result.SetResult(came.Result);
                break;
            case SessionActor.Opened or SessionActor.Replied when _attempt?.Sessions.TryGetValue(Sender, out var from) == true:
                Hear(_attempt, from.Session, isReply: message is SessionActor.Replied);
                break;
            case Terminated ended when _attempt?.Sessions.ContainsKey(ended.ActorRef) == true:
                Lose(_attempt, ended.ActorRef);
                break;
            case PartEnded { Cause: { } cause } ended when ended.Attempt == _attempt:
                Fail(cause);
                break;
            case PartEnded ended when ended.Attempt == _attempt:
                Break(ended.Attempt);
                break;
            case InquestOver:
                StartAgain();
                break;
            default:
                base.OnReceive(message);
                break;
        }
    }

    protected override void Staff()
    {
        Roster roster = Node.Roster;
        if (_attempt is { } attempt)
        {
            Array.ForEach([.. attempt.Sessions.Keys.Where(actor => !attempt.Sessions[actor].Session.IsOn(roster))], lost =>
                Lose(attempt, lost)
            );
        }
        else if (VacantRole(roster) is null)
        {
            Open(roster);
        }
    }

    private string? VacantRole(Roster roster) => plan.Roles.Values.FirstOrDefault(role => roster.WithRole(role).Length == 0);

    private void Open(Roster roster)
    {
        var chosen = plan.Roles.ToDictionary(stage => stage.Key, stage => Node.Choice.Claim(Status, roster.WithRole(stage.Value), 1)[0]);
        var addresses = chosen.ToDictionary(stage => stage.Key, stage => $"{stage.Value.Address}");
        _attempt = new Attempt(roster.Via, new ChainLayout(Guid.NewGuid(), $"{roster.Via.Address}", addresses));
        foreach ((string stage, Member member) in chosen.DistinctBy(stage => stage.Value.Address))
        {
            byte[] order = plan.Order(_attempt.Layout, addresses[stage]);
            if (Session.TryOpen(roster.Via, member, order, window: 1, Self) is not { } session)
            {
                Break(_attempt);
                return;
            }

            _attempt.Sessions[Context.Watch(session.Actor)] = (session, plan.Roles[stage]);
            tally.Add(new Usage("", Bytes: order.Length));
            tally.AddOwnBytes(order.Length);
        }
    }

    // A node's first reply says that it is ready, and a second that one of its edges has broken.
    private void Hear(Attempt attempt, Session session, bool isReply)
    {
        if (session.State == SessionState.Ready && isReply)
        {
            Break(attempt);
        }
        else if (session.State != SessionState.Ready)
        {
            session.State = isReply ? SessionState.Ready : SessionState.Preparing;
        }

        if (attempt is { State: AttemptState.Opening, AreAllReady: true })
        {
            Run(attempt);
        }
    }

    private void Run(Attempt attempt)
    {
        IActorRef self = Self;
        var part = new ChainPart(attempt.Via, attempt.Layout, tally);
        attempt.Parts.Add(part);
        try
        {
            (Flow<TIn, TOut, NotUsed> flow, IDisposable actors) = plan.OwnPart(part);
            attempt.Parts.Add(actors);
            attempt.Inlet = Source
                .ActorRef<TIn>(plan.MostInside + 1, OverflowStrategy.Fail)
                .Via(part.Lasting<TIn>())
                .Via(flow)
                .Select(result => new Came(attempt, result))
                .To(part.Consume<Came>(came => self.Tell(came, ActorRefs.NoSender)))
                .Run(attempt.Via.System.Materializer());
        }
        catch (InvalidOperationException) when (!attempt.Via.IsMember)
        {
            part.Break();
        }

        part.Ended.PipeTo(
            self,
            success: () => new PartEnded(attempt, null),
            failure: error => new PartEnded(attempt, Faults.CauseOf(error))
        );
        attempt.State = AttemptState.Running;
        ResetPatience();
        ready.TrySetResult();
        foreach (ChainJob<TIn, TOut> job in _unfinished)
        {
            attempt.Inlet?.Tell(job.Element);
        }
    }

    private void Lose(Attempt attempt, IActorRef actor)
    {
        attempt.Sessions.Remove(actor, out (Session Session, string Role) lost);
        Close(actor);
        Node.Choice.NoteFailed(Status, lost.Session.Address);
        if (lost.Session.State == SessionState.Ready)
        {
            WarnOfLoss(lost.Session, lost.Role);
        }

        Break(attempt);
    }

    private void Break(Attempt attempt)
    {
        if (attempt.State != AttemptState.Broken)
        {
            attempt.State = AttemptState.Broken;
            Timers.StartSingleTimer(nameof(InquestOver), new InquestOver(), InquestTime);
        }
    }

    private void StartAgain()
    {
        bool hasRun = _attempt?.Inlet is not null;
        Disband();
        tally.AddRedone(hasRun ? _unfinished.Count : 0);
        if (hasRun && ++_lossesInARow >= MostLosses)
        {
            Fail(new ClusterException($"a node or the way between two has been lost {_lossesInARow} times with no frame finished"));
            return;
        }

        Staff();
    }

    private void Disband()
    {
        Array.ForEach([.. _attempt?.Sessions.Keys.AsEnumerable() ?? []], Close);
        _attempt?.Parts.ForEach(part => part.Dispose());
        _attempt = null;
        Node.Choice.ReleaseAll(Status);
    }

    private sealed record InquestOver;

    private sealed record Came(Attempt Attempt, TOut Result);

    private sealed record PartEnded(Attempt Attempt, Exception? Cause);
}
