using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Threading.Channels;
using Akka.Actor;
using Jscd.Actors.Clusters.Messages;
using Jscd.Core;
using Jscd.Schemes.Messages;
using Serilog;

namespace Jscd.Actors.Clusters;

/// <summary>One job. Jobs with the same key build on each other, since a decoder keeps a frame's state.</summary>
internal sealed record RemoteJob(long Number, byte[] Request, FrameKey? Key)
{
    public TaskCompletionSource<byte[]> Reply { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public int Attempts { get; set; }
}

/// <summary>What is to be run on other nodes, and on how many.</summary>
/// <param name="Order">The first message of each session.</param>
/// <param name="Role">That a node must have.</param>
/// <param name="MostNodes">1 for a stage.</param>
/// <param name="Window">The jobs that a node may hold at once.</param>
/// <param name="CanMove">False for a stage whose state depends on all the jobs so far.</param>
internal sealed record ServicePlan(ServiceOrder Order, string Role, int MostNodes, int Window, bool CanMove = true);

/// <summary>
/// Keeps sessions open with the nodes that have a role, and lets each take jobs as it has room. A lost node's jobs go to another.
/// </summary>
internal sealed class RemoteService : IDisposable
{
    // A job that has been on this many lost nodes is likely what killed them.
    private const int MostAttempts = 5;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);

    private readonly ClusterNode _node;
    private readonly ServicePlan _plan;
    private readonly RemoteTally _tally;
    private readonly byte[] _order;
    private readonly Channel<RemoteJob> _waiting = Channel.CreateUnboundedPrioritized(
        new UnboundedPrioritizedChannelOptions<RemoteJob>
        {
            Comparer = Comparer<RemoteJob>.Create((one, other) => one.Number.CompareTo(other.Number)),
        }
    );
    private readonly Dictionary<FrameKey, List<RemoteJob>> _doneForOpenFrames = [];
    private readonly Dictionary<Address, RemoteSession> _sessions = [];
    private readonly CancellationTokenSource _ended = new();
    private readonly TaskCompletionSource<byte[]> _failed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _lock = new();
    private long _jobs;

    public RemoteService(ClusterNode node, ServicePlan plan, RemoteTally tally)
    {
        (_node, _plan, _tally, _order) = (node, plan, tally, Payloads.Pack(plan.Order));
        node.Disconnected += Drop;
        Staff();
        _ = SuperviseAsync();
    }

    /// <summary>The nodes that are taking jobs.</summary>
    public int Nodes { get; private set; }

    public async Task<byte[]> AskAsync(byte[] request, FrameKey? key = null)
    {
        var job = new RemoteJob(Interlocked.Increment(ref _jobs), request, key);
        _waiting.Writer.TryWrite(job);
        return await (await Task.WhenAny(job.Reply.Task, _failed.Task).ConfigureAwait(false)).ConfigureAwait(false);
    }

    /// <summary>The frame has left the stage, so its jobs need never be done again.</summary>
    public void Forget(FrameKey key)
    {
        lock (_lock)
        {
            _doneForOpenFrames.Remove(key);
        }
    }

    public void Dispose()
    {
        _node.Disconnected -= Drop;
        _ended.Cancel();
    }

    private void Drop(Address node)
    {
        lock (_lock)
        {
            _sessions.GetValueOrDefault(node)?.End();
        }
    }

    private async Task SuperviseAsync()
    {
        for (long servedAt = Stopwatch.GetTimestamp(); !_ended.IsCancellationRequested && !_failed.Task.IsCompleted;)
        {
            await Task.Delay(Tick, CancellationToken.None).ConfigureAwait(false);
            Staff();
            servedAt = Nodes > 0 ? Stopwatch.GetTimestamp() : servedAt;
            if (Stopwatch.GetElapsedTime(servedAt) > _node.Settings.Patience)
            {
                _failed.TrySetException(
                    new ClusterException(
                        $"no node with the role {_plan.Role} has answered for {_node.Settings.Patience.TotalSeconds:0.#} s"
                    )
                );
            }
        }
    }

    private void Staff()
    {
        Address[] able = [.. _node.WithRole(_plan.Role).Select(member => member.Address).OrderBy(_tally.RankOf)];
        lock (_lock)
        {
            foreach (Address lost in _sessions.Keys.Except(able).ToArray())
            {
                _sessions.GetValueOrDefault(lost)?.End();
            }

            foreach (
                Address node in able.Except(_sessions.Keys)
                    .Take(_ended.IsCancellationRequested ? 0 : _plan.MostNodes - _sessions.Count)
                    .ToArray()
            )
            {
                RemoteSession session = _sessions[node] = new RemoteSession(_node, node, _plan.Window, _waiting, _ended.Token);
                _tally.Opened(node);
                _ = Task.Run(() => RunAsync(node, session));
            }

            Nodes = _sessions.Values.Count(session => session.IsReady);
        }
    }

    private async Task RunAsync(Address node, RemoteSession session)
    {
        try
        {
            await session.RunAsync(_order, (job, reply) => Finish(node, job, reply)).ConfigureAwait(false);
        }
        catch (Exception error) when (error is InvalidInputException or ClusterException)
        {
            _failed.TrySetException(error);
        }
        catch (Exception error)
        {
            Log.ForContext("Stage", "cluster").Debug(error, "A session with {Node:l} ended", NodeSettings.NameOf(node));
        }

        lock (_lock)
        {
            RemoteJob[] unfinished = session.Close();
            _tally.Closed(node, _ended.IsCancellationRequested ? 0 : unfinished.Length);
            if (session.IsReady && !_ended.IsCancellationRequested && !_failed.Task.IsCompleted)
            {
                Redo(node, unfinished);
            }

            _sessions.Remove(node);
        }
    }

    private void Finish(Address node, RemoteJob job, byte[] reply)
    {
        lock (_lock)
        {
            if (job.Key is { } key && !job.Reply.Task.IsCompleted)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(_doneForOpenFrames, key, out _) ??= []).Add(job);
            }
        }

        _tally.Finished(node, job.Request.Length + reply.Length);
        job.Reply.TrySetResult(reply);
    }

    // The decoders are deterministic, so a new one that is given a frame's earlier jobs again is where the lost one was.
    private void Redo(Address node, RemoteJob[] unfinished)
    {
        Log.ForContext("Stage", "cluster")
            .Warning("{Node:l} is lost; the work of its role {Role:l} goes to any other", NodeSettings.NameOf(node), _plan.Role);
        if (!_plan.CanMove || unfinished.Any(job => ++job.Attempts >= MostAttempts))
        {
            string cause = _plan.CanMove ? $"one job has now been lost {MostAttempts} times" : "the link's queue with it";
            _failed.TrySetException(new ClusterException($"{NodeSettings.NameOf(node)} is lost, and {cause}"));
        }

        List<RemoteJob> all = [.. unfinished, .. _doneForOpenFrames.Values.SelectMany(jobs => jobs)];
        while (_plan.MostNodes == 1 && _waiting.Reader.TryRead(out RemoteJob? queued))
        {
            all.Add(queued);
        }

        foreach (RemoteJob job in all.DistinctBy(job => job.Number))
        {
            _waiting.Writer.TryWrite(job);
        }
    }
}
