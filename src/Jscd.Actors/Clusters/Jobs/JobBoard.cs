using System.Runtime.InteropServices;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Clusters.Jobs;

/// <summary>One job. Jobs with the same key build on each other, since a decoder keeps a frame's state.</summary>
internal sealed class RemoteJob(byte[] request, FrameKey? key)
{
    public byte[] Request => request;

    public FrameKey? Key => key;

    public TaskCompletionSource<byte[]> Reply { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool IsAnswered => Reply.Task.IsCompleted;

    /// <summary>Its place in the order of arrival.</summary>
    public long Number { get; set; }

    public int Losses { get; set; }
}

/// <summary>The jobs that wait for a node, oldest first, and the finished ones that a new node would need again.</summary>
internal sealed class JobBoard
{
    private readonly PriorityQueue<RemoteJob, long> _waiting = new();
    private readonly Dictionary<FrameKey, List<RemoteJob>> _doneForOpenFrames = [];
    private long _jobs;

    public bool HasWaiting => _waiting.Count > 0;

    public void Add(RemoteJob job)
    {
        job.Number = _jobs++;
        _waiting.Enqueue(job, job.Number);
    }

    public RemoteJob Take() => _waiting.Dequeue();

    /// <summary>A job that was done again keeps its first reply.</summary>
    public void Finish(RemoteJob job, byte[] reply)
    {
        if (job.Reply.TrySetResult(reply) && job.Key is { } key)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(_doneForOpenFrames, key, out _) ??= []).Add(job);
        }
    }

    public void Forget(FrameKey key) => _doneForOpenFrames.Remove(key);

    /// <summary>
    /// Takes back a lost node's jobs. The decoders are deterministic, so a new one that is given an open frame's earlier jobs again
    /// is where the lost one was.
    /// </summary>
    public void Redo(IEnumerable<RemoteJob> unfinished)
    {
        IEnumerable<RemoteJob> owed = unfinished.Concat(_waiting.UnorderedItems.Select(item => item.Element)).Where(job => !job.IsAnswered);
        RemoteJob[] all = [.. owed, .. _doneForOpenFrames.Values.SelectMany(jobs => jobs)];
        _waiting.Clear();
        _waiting.EnqueueRange(all.Select(job => (job, job.Number)));
    }
}
