using Jscd.Actors.Measurement;
using Jscd.Clusters;
using Jscd.Scenarios;

namespace Jscd.Actors.Placing;

/// <inheritdoc/>
internal sealed class RunTally : IUsageTally
{
    private readonly Dictionary<string, long> _jobs = [];
    private readonly TimeHistogram _roundTrips = new();
    private readonly Lock _lock = new();
    private long _bytes;
    private long _ownBytes;
    private long _redone;

    public void Add(Usage usage)
    {
        lock (_lock)
        {
            _bytes += usage.Bytes;
            Array.ForEach(usage.RoundTripsMs ?? [], _roundTrips.Add);
            if (usage is { Jobs: > 0, Node.Length: > 0 })
            {
                _jobs[usage.Node] = _jobs.GetValueOrDefault(usage.Node) + usage.Jobs;
            }
        }
    }

    public void AddOwnBytes(long bytes) => Interlocked.Add(ref _ownBytes, bytes);

    public void AddRedone(long jobs) => Interlocked.Add(ref _redone, jobs);

    public ClusterSummary Summarise(Placement placement)
    {
        lock (_lock)
        {
            return new ClusterSummary
            {
                Placement = ValueKinds.NameOf(placement),
                JobsByNode = new Dictionary<string, long>(_jobs),
                JobsRedone = Interlocked.Read(ref _redone),
                Bytes = _bytes,
                RunBytes = Interlocked.Read(ref _ownBytes),
                RoundTripMs = _roundTrips.Summarise(),
            };
        }
    }
}
