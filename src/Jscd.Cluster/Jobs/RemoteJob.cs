namespace Jscd.Clusters.Jobs;

/// <summary>One request for a node, and in time its reply.</summary>
/// <param name="request">Packed.</param>
/// <param name="frames">How many jobs it counts as.</param>
internal sealed class RemoteJob(byte[] request, int frames)
{
    public byte[] Request => request;

    public int Frames => frames;

    public TaskCompletionSource<byte[]> Reply { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Its place in the order of arrival.</summary>
    public long Number { get; set; }

    public int Losses { get; set; }
}
