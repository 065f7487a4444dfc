using System.Text.Json.Serialization;

namespace Jscd.Actors;

/// <summary>How a run was spread over nodes. Its times are the wall's, whatever the run's clock.</summary>
public sealed class ClusterSummary
{
    /// <summary><c>frame</c> or <c>stage</c>.</summary>
    public string Placement { get; internal init; } = "";

    /// <summary>The jobs that each node finished, by its address. By frame a job is a frame, and by stage one message.</summary>
    public IReadOnlyDictionary<string, long> JobsByNode { get; internal init; } = new Dictionary<string, long>();

    /// <summary>Frames that were sent again because a node was lost.</summary>
    public long JobsRedone { get; internal init; }

    /// <summary>The bytes of all messages between processes, without those that Akka and TCP add.</summary>
    public long Bytes { get; internal init; }

    /// <summary>Those of them that the run's own process sent or got.</summary>
    public long RunBytes { get; internal init; }

    /// <summary>From sending an estimate to a source decoder on another node until having its verdict. Null if none was.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LatencySummary? RoundTripMs { get; internal init; }
}
