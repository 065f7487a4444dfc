using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;
using Jscd.Actors;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Messages;

namespace Jscd.Clusters.Membership;

/// <summary>Follows the cluster's events for one incarnation: it publishes who answers, and says when the incarnation is over.</summary>
/// <remarks>
/// The split brain resolver leaves one side of a partition standing. The other side then starts a cluster of its own, so members keep
/// calling the nodes that they miss. Where two clusters meet, the nodes of the lesser move to the greater.
/// </remarks>
internal sealed class MemberActor(Incarnation self, Action<Roster> publish) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan CallInterval = TimeSpan.FromSeconds(2);

    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private ClusterView _view = ClusterView.Empty;
    private Contacts _contacts = new([], [], "");
    private IActorRef? _seeker;

    private enum Signal
    {
        CallMissing,
        Removed,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private bool IsIn => _view.HasLive(_cluster.SelfUniqueAddress);

    protected override void PreStart()
    {
        Type[] events = [typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.IReachabilityEvent)];
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, events);
        Context.System.EventStream.Subscribe(Self, typeof(ThisActorSystemQuarantinedEvent));
        self.Removed.PipeTo(Self, success: () => Signal.Removed);
    }

    protected override void PostStop()
    {
        publish(new Roster(self, []));
        self.NoteRefused(new ClusterException("this node was put out of the cluster as it joined"));
        self.NoteOver(_contacts);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case JoinPlan plan:
                _contacts = plan.Contacts;
                _seeker = Context.ActorOf(Producer.Of(() => new SeekerActor(self, plan)));
                break;
            case SeekerActor.Chose choice:
                _contacts = _contacts with { Lineage = choice.Lineage, IsMoving = false };
                break;
            case SeekerActor.Stranded:
                Context.Stop(Self);
                break;
            case ClusterEvent.CurrentClusterState:
                Timers.StartPeriodicTimer(Signal.CallMissing, Signal.CallMissing, CallInterval);
                self.NoteJoined();
                break;
            case ClusterEvent.IClusterDomainEvent change:
                Follow(change);
                break;
            case ThisActorSystemQuarantinedEvent or Signal.Removed:
                End("this node was put out of the cluster, so it joins again");
                break;
            case not null when self.IsMember && IsIn:
                Reunite(message);
                break;
        }
    }

    private void Follow(ClusterEvent.IClusterDomainEvent change)
    {
        _view = _view.After(change);
        Member[] others = IsIn ? Array.FindAll(_view.Answering, other => other.Address != self.Address) : [];
        _contacts = _contacts.Meeting(others.Where(other => other.Roles.Count > 0).Select(other => other.Address));
        publish(new Roster(self, others));
        if (change is ClusterEvent.MemberExited exited && exited.Member.UniqueAddress == _cluster.SelfUniqueAddress)
        {
            End("this node was told to leave the cluster, so it joins again");
        }
        else if (IsIn && change is ClusterEvent.MemberDowned { Member.Roles.Count: > 0 } downed)
        {
            ClusterLog.Warn($"{NodeSettings.NameOf(downed.Member.Address)} is put out of the cluster");
        }
        else if (IsIn && _seeker is not null)
        {
            Context.Stop(_seeker);
            _seeker = null;

            // A welcome's members come one event at a time, and a run should start with them all. This reply follows the last.
            _cluster.SendCurrentClusterState(Self);
        }
    }

    private void Reunite(object message)
    {
        switch (message)
        {
            case Signal.CallMissing:
                foreach (Address missing in _contacts.All.Except(_view.Answering.Select(member => member.Address)))
                {
                    Context.ActorSelection(HostActor.PathOn(missing)).Tell(new Hello(self.Settings.Version, IsMember: true));
                }

                break;
            case Hello answer when answer.Version != self.Settings.Version:
                ClusterLog.Warn(Protocol.Mismatch(NodeSettings.NameOf(Sender.Path.Address), answer.Version, self.Settings.Version));
                _contacts = _contacts.Without(Sender.Path.Address);
                break;
            case Hello { IsMember: true }:
                Sender.Tell(new CensusQuery());
                break;
            case CensusQuery:
                Sender.Tell(_view.Count(_contacts.Lineage));
                break;
            case Census theirs when _contacts.IsOurs(Sender.Path.Address, theirs.Lineage):
                Meet(theirs, Sender.Path.Address);
                break;
            case Invitation invitation:
                Meet(invitation.From, Sender.Path.Address);
                break;
        }
    }

    private void Meet(Census theirs, Address node)
    {
        Census ours = _view.Count(_contacts.Lineage);
        if (ours.Overlaps(theirs))
        {
            return;
        }

        if (theirs.Outranks(ours))
        {
            _contacts = _contacts.Meeting([node]) with { Lineage = theirs.Lineage, IsMoving = true };
            End($"{NodeSettings.NameOf(node)} is in another part of the cluster, so this node joins that");
        }
        else if (ours.Outranks(theirs))
        {
            Context.ActorSelection(HostActor.PathOn(node)).Tell(new Invitation(ours));
        }
    }

    private void End(string reason)
    {
        ClusterLog.Warn(reason);
        Context.Stop(Self);
    }
}
