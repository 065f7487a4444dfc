namespace Jscd.Clusters;

/// <summary>Some of what a run has done on a node.</summary>
/// <param name="Node">Its name. Empty for the run's own process.</param>
/// <param name="Jobs">Frames, or messages that a stage has answered.</param>
/// <param name="Bytes">Of messages. Each is counted at one end only.</param>
/// <param name="RoundTripsMs">Of estimates and their verdicts.</param>
internal sealed record Usage(string Node, long Jobs = 0, long Bytes = 0, double[]? RoundTripsMs = null)
{
    public Usage Plus(Usage other) =>
        new(Node, Jobs + other.Jobs, Bytes + other.Bytes, [.. RoundTripsMs ?? [], .. other.RoundTripsMs ?? []]);
}

/// <summary>Counts what one run has done on other nodes. Any thread may use it.</summary>
internal interface IUsageTally
{
    void Add(Usage usage);

    /// <summary>Bytes that the run's own process has sent or got.</summary>
    void AddOwnBytes(long bytes);

    /// <summary>Jobs that must be sent again.</summary>
    void AddRedone(long jobs);
}
