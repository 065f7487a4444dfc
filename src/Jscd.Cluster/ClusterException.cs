namespace Jscd.Actors;

/// <summary>A run over several nodes could not go on: no node was left for some work, or a stage failed on one.</summary>
public sealed class ClusterException : Exception
{
    internal ClusterException(string message)
        : base(message) { }
}
