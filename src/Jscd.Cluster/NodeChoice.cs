using Akka.Actor;
using Akka.Cluster;
using Jscd.Clusters.Hosting;

namespace Jscd.Clusters;

/// <summary>Spreads one process's sessions over the nodes. Any thread may use it.</summary>
internal sealed class NodeChoice
{
    // By then the failure detector has taken a dead node off the roster.
    private const double SuspicionMs = 10_000;

    private readonly List<(object Owner, Address Node)> _claims = [];
    private readonly Dictionary<Address, double> _failedAtMs = [];
    private readonly Lock _lock = new();

    /// <summary>Chooses the nodes with the fewest sessions, and last of all any that have just failed.</summary>
    public Member[] Claim(object owner, IEnumerable<Member> candidates, int count)
    {
        lock (_lock)
        {
            Member[] chosen = [.. candidates.OrderBy(member => RankOf(member.Address)).Take(count)];
            _claims.AddRange(chosen.Select(member => (owner, member.Address)));
            return chosen;
        }
    }

    public void NoteFailed(object owner, Address node)
    {
        lock (_lock)
        {
            _claims.Remove((owner, node));
            _failedAtMs[node] = Monotonic.NowMs;
        }
    }

    public void ReleaseAll(object owner)
    {
        lock (_lock)
        {
            _claims.RemoveAll(claim => claim.Owner == owner);
        }
    }

    private (bool IsSuspect, int Sessions) RankOf(Address node)
    {
        bool isSuspect = _failedAtMs.TryGetValue(node, out double atMs) && Monotonic.NowMs < atMs + SuspicionMs;
        return (isSuspect, _claims.Count(claim => claim.Node == node));
    }
}
