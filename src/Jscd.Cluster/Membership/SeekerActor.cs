using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors;
using Jscd.Clusters.Messages;

namespace Jscd.Clusters.Membership;

/// <summary>Calls a node's contacts until one is in a cluster, and asks to join that. Its parent stops it once the node is in.</summary>
internal sealed class SeekerActor(Incarnation self, JoinPlan plan) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan CallInterval = TimeSpan.FromMilliseconds(500);

    // A cluster admits a node only once it has removed the last on that address, which may wait for the split brain resolver.
    private static readonly TimeSpan AdmissionTime = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan MostSilence = TimeSpan.FromSeconds(5);

    private readonly AwakeTime _waited = new(CallInterval);
    private Contacts _contacts = plan.Contacts;
    private Address? _chosen;
    private TimeSpan _chosenAnsweredAt;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(nameof(Call), new Call(), CallInterval);
        Search();
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Call when _chosen is null:
                _waited.Count();
                Search();
                break;
            case Call:
                _waited.Count();
                AwaitAdmission(_chosen);
                break;
            case Hello answer when answer.Version != self.Settings.Version:
                RefuseVersion(Sender.Path.Address, answer.Version);
                break;
            case Hello { IsMember: true } when _chosen is null:
                Sender.Tell(new CensusQuery());
                break;
            case Hello { IsMember: true } when Sender.Path.Address == _chosen:
                _chosenAnsweredAt = _waited.Elapsed;
                break;
            case Census census when _chosen is null && _contacts.IsOurs(Sender.Path.Address, census.Lineage):
                Choose(Sender.Path.Address, census.Lineage);
                break;
        }
    }

    private void Search()
    {
        if (_waited.Elapsed >= plan.FoundsAfter)
        {
            Choose(self.Address, _contacts.Lineage);
        }
        else if (_waited.Elapsed > plan.Patience)
        {
            string seeds = string.Join(" or ", _contacts.Seeds.Select(NodeSettings.NameOf));
            GiveUp($"cannot join {seeds}: no node answers by that name there, or it refused this one's TLS certificate or lack of one");
        }
        else
        {
            foreach (Address contact in _contacts.All)
            {
                Greet(contact);
            }
        }
    }

    // A system that asked two clusters could be listed by both, so this one asks no other, and leaves that to the next.
    private void AwaitAdmission(Address chosen)
    {
        if (plan.Patience is null && (_waited.Elapsed > AdmissionTime || _waited.Elapsed - _chosenAnsweredAt > MostSilence))
        {
            Context.Parent.Tell(new Stranded());
        }
        else if (_waited.Elapsed > plan.Patience + AdmissionTime)
        {
            GiveUp($"cannot join {NodeSettings.NameOf(chosen)}: it answered, but its cluster has not admitted this node");
        }
        else
        {
            Greet(chosen);
        }
    }

    private void Greet(Address node) =>
        Context.ActorSelection(HostActor.PathOn(node)).Tell(new Hello(self.Settings.Version, IsMember: false));

    private void Choose(Address node, string lineage)
    {
        _chosen = node;
        _waited.Reset();
        Context.Parent.Tell(new Chose(lineage));
        Cluster.Get(Context.System).Join(node);
    }

    private void RefuseVersion(Address node, string version)
    {
        string mismatch = Protocol.Mismatch(NodeSettings.NameOf(node), version, self.Settings.Version);
        if (plan.Patience is null)
        {
            ClusterLog.Warn(mismatch);
            _contacts = _contacts.Without(node);
        }
        else
        {
            GiveUp(mismatch);
        }
    }

    private void GiveUp(string reason)
    {
        self.NoteRefused(new ClusterException(reason));
        Context.Stop(Self);
    }

    /// <summary>The node has asked to join a cluster of this lineage.</summary>
    internal sealed record Chose(string Lineage);

    /// <summary>That cluster has not let it in.</summary>
    internal sealed record Stranded;

    private sealed record Call;
}
