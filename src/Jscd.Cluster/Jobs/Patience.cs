using Jscd.Actors;

namespace Jscd.Clusters.Jobs;

/// <summary>How long work has waited for a node to answer, counted at each tick of an actor's timer.</summary>
internal sealed class Patience(ClusterNode node)
{
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private readonly AwakeTime _unserved = new(TickInterval);

    public void Reset() => _unserved.Reset();

    /// <param name="unservedRole">Null if every role has a node that answers.</param>
    /// <returns>Why to give up, once it is time to.</returns>
    public Exception? Count(string? unservedRole)
    {
        if (unservedRole is null)
        {
            _unserved.Skip();
            return null;
        }

        _unserved.Count();
        TimeSpan most = node.Settings.Patience;
        if (node.Staying.Exception?.InnerException is { } fault)
        {
            return fault;
        }

        return _unserved.Elapsed > most
            ? new ClusterException($"no node with the role {unservedRole} has answered for {most.TotalSeconds:0.#} s")
            : null;
    }
}
