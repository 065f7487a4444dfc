using System.Collections.Immutable;
using Akka.Cluster;
using Jscd.Clusters.Messages;

namespace Jscd.Clusters.Membership;

/// <summary>The members as the cluster's events have told of them. Akka's own view may lag behind an event that it has sent.</summary>
internal sealed record ClusterView(ImmutableSortedSet<Member> Members, ImmutableHashSet<UniqueAddress> Unreachable)
{
    public static ClusterView Empty { get; } = new([], []);

    /// <summary>Those that are neither silent nor on their way out, in the order of their addresses.</summary>
    public Member[] Answering => [.. Members.Where(member => IsLive(member) && !Unreachable.Contains(member.UniqueAddress))];

    public bool HasLive(UniqueAddress node) => Members.Any(member => member.UniqueAddress == node && IsLive(member));

    public ClusterView After(ClusterEvent.IClusterDomainEvent change) =>
        change switch
        {
            ClusterEvent.MemberRemoved { Member: var gone } => new(Members.Remove(gone), Unreachable.Remove(gone.UniqueAddress)),
            ClusterEvent.IMemberEvent { Member: var member } => this with { Members = Members.Remove(member).Add(member) },
            ClusterEvent.UnreachableMember silent => this with { Unreachable = Unreachable.Add(silent.Member.UniqueAddress) },
            ClusterEvent.ReachableMember back => this with { Unreachable = Unreachable.Remove(back.Member.UniqueAddress) },
            _ => this,
        };

    public Census Count(string lineage) =>
        new(
            lineage,
            [.. Members.Where(IsLive).Select(member => $"{NodeSettings.NameOf(member.Address)}#{member.UniqueAddress.Uid}")],
            Answering.Count(member => member.Roles.Count > 0)
        );

    private static bool IsLive(Member member) => member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up;
}
