namespace Jscd.Clusters.Jobs;

/// <summary>What a service's callers can read without asking its router, which alone writes it.</summary>
internal sealed class ServiceStatus
{
    private readonly TaskCompletionSource<byte[]> _failed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The nodes that are taking jobs.</summary>
    public int Nodes
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value);
    }

    /// <summary>Stands in for every reply once the service has failed. It never succeeds.</summary>
    public Task<byte[]> Failed => _failed.Task;

    public void Fail(Exception cause) => _failed.TrySetException(cause);
}
