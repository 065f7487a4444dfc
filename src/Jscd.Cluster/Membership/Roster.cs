using Akka.Cluster;
using Jscd.Scenarios;

namespace Jscd.Clusters.Membership;

/// <summary>Whom this node can give work to at one moment.</summary>
/// <param name="Via">The incarnation that they know this node as.</param>
/// <param name="Others">The other members that answer, in the order of their addresses.</param>
internal sealed record Roster(Incarnation Via, Member[] Others)
{
    public Member[] WithRole(string role) => Array.FindAll(Others, member => member.HasRole(role) || member.HasRole(NodeValues.AllRoles));
}
