using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;

namespace Jscd.Actors.Clusters;

/// <summary>Counts what one run has done on other nodes. Any thread may use it.</summary>
internal sealed class RemoteTally
{
    private readonly Dictionary<Address, (int Sessions, int Failures, long Jobs)> _nodes = [];
    private readonly TimeHistogram _roundTrips = new();
    private readonly Lock _lock = new();
    private long _bytes;
    private long _redone;

    /// <summary>Chooses nodes for new sessions, and counts those. It prefers the fewest failures, and then the fewest stages.</summary>
    public Member[] Claim(IEnumerable<Member> candidates, int count)
    {
        lock (_lock)
        {
            Member[] chosen = [.. candidates.OrderBy(member => RankOf(member.Address)).Take(count)];
            Array.ForEach(chosen, member => Add(member.Address, sessions: 1));
            return chosen;
        }
    }

    public void Closed(Address node, int unfinishedJobs) => Add(node, sessions: -1, failures: 1, redone: unfinishedJobs);

    public void Finished(Address node, long bytes) => Add(node, jobs: 1, bytes: bytes);

    public void AddRoundTrip(TimeSpan time)
    {
        lock (_lock)
        {
            _roundTrips.Add(time.TotalMilliseconds);
        }
    }

    public ClusterSummary Summarise(Placement placement)
    {
        lock (_lock)
        {
            return new ClusterSummary
            {
                Placement = ValueKinds.NameOf(placement),
                JobsByNode = _nodes
                    .Where(node => node.Value.Jobs > 0)
                    .ToDictionary(node => NodeSettings.NameOf(node.Key), node => node.Value.Jobs),
                JobsRedone = _redone,
                Bytes = _bytes,
                RoundTripMs = _roundTrips.Summarise(),
            };
        }
    }

    private (int Failures, int Sessions) RankOf(Address node)
    {
        (int sessions, int failures, _) = _nodes.GetValueOrDefault(node);
        return (failures, sessions);
    }

    private void Add(Address node, int sessions = 0, int failures = 0, int jobs = 0, long bytes = 0, int redone = 0)
    {
        lock (_lock)
        {
            (int Sessions, int Failures, long Jobs) sofar = _nodes.GetValueOrDefault(node);
            _nodes[node] = (sofar.Sessions + sessions, sofar.Failures + failures, sofar.Jobs + jobs);
            (_bytes, _redone) = (_bytes + bytes, _redone + redone);
        }
    }
}
