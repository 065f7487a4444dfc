using Akka;
using Akka.Streams.Dsl;
using Jscd.Clusters.Membership;

namespace Jscd.Clusters;

/// <summary>The work that a node does for others. The cluster carries it as bytes, and knows no more of it.</summary>
internal interface IServices
{
    /// <summary>The wall time that each stage has worked here.</summary>
    Dictionary<string, double> BusyMs { get; }

    /// <param name="order">The first message of a session.</param>
    /// <param name="node">Where to run it.</param>
    Service Start(byte[] order, Incarnation node);
}

/// <param name="Replies">To the session's jobs, in their order.</param>
/// <param name="Ready">Completes when it can take jobs.</param>
/// <param name="Parts">Ended with the session.</param>
internal sealed record Service(Flow<byte[], byte[], NotUsed> Replies, Task Ready, IDisposable Parts);
