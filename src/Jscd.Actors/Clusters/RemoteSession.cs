using System.Threading.Channels;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Util;
using Jscd.Actors.Clusters.Messages;
using Jscd.Core;

namespace Jscd.Actors.Clusters;

/// <summary>A pair of stream references to one node: jobs go out as it has room, and its replies come back in their order.</summary>
/// <remarks>A stream reference hangs when its peer is killed, so whoever sees that must call <see cref="End"/>.</remarks>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Neither field holds a timer or a handle.")]
internal sealed class RemoteSession(ClusterNode self, Address node, int window, Channel<RemoteJob> waiting, CancellationToken serviceEnded)
{
    private static readonly TimeSpan OpeningTime = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _ended = new();
    private readonly SemaphoreSlim _room = new(0);
    private readonly Queue<RemoteJob> _sent = [];

    public bool IsReady { get; private set; }

    public void End() => _ = _ended.CancelAsync();

    /// <summary>Runs until it is ended or the stream breaks.</summary>
    /// <exception cref="InvalidInputException">The node refuses the order.</exception>
    public async Task RunAsync(byte[] order, Action<RemoteJob, byte[]> finish)
    {
        await using CancellationTokenRegistration withService = serviceEnded.Register(End);
        IMaterializer materializer = self.System.Materializer();
        ISourceRef<Piece> jobs = await Source
            .UnfoldAsync<bool, byte[]>(true, async isFirst => isFirst ? (false, order) : await NextAsync().ConfigureAwait(false))
            .Via(Payloads.Split)
            .RunWith(StreamRefs.SourceRef<Piece>(), materializer)
            .ConfigureAwait(false);
        ISourceRef<Piece> replies = await self.AskAsync<ISourceRef<Piece>>(node, jobs, OpeningTime, _ended.Token).ConfigureAwait(false);
        await replies
            .Source.Via(_ended.Token.AsFlow<Piece>(cancelGracefully: true))
            .Via(Payloads.Join)
            .RunForeach(reply => Take(reply, finish), materializer)
            .WaitAsync(_ended.Token)
            .ConfigureAwait(false);
    }

    /// <returns>The jobs that got no reply. None will now.</returns>
    public RemoteJob[] Close()
    {
        lock (_sent)
        {
            End();
            RemoteJob[] unfinished = [.. _sent];
            _sent.Clear();
            return unfinished;
        }
    }

    private async Task<Option<(bool, byte[])>> NextAsync()
    {
        try
        {
            await _room.WaitAsync(_ended.Token).ConfigureAwait(false);
            while (await waiting.Reader.WaitToReadAsync(_ended.Token).ConfigureAwait(false))
            {
                lock (_sent)
                {
                    if (!_ended.IsCancellationRequested && waiting.Reader.TryRead(out RemoteJob? job))
                    {
                        _sent.Enqueue(job);
                        return (false, job.Request);
                    }
                }
            }
        }
        catch (OperationCanceledException)
        {
            // Ending the jobs lets the node stop its actors.
        }

        return Option<(bool, byte[])>.None;
    }

    private void Take(byte[] reply, Action<RemoteJob, byte[]> finish)
    {
        Payloads.ThrowIfFailure(reply);
        if (!IsReady)
        {
            IsReady = true;
            _room.Release(window);
            return;
        }

        RemoteJob? job;
        lock (_sent)
        {
            _sent.TryPeek(out job);
        }

        // The job stays listed until it is finished, so that it is never in neither place. Finishing twice changes nothing.
        if (job is not null)
        {
            finish(job, reply);
            lock (_sent)
            {
                _sent.TryDequeue(out _);
            }

            _room.Release();
        }
    }
}
