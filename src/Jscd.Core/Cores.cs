using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Jscd.Core;

/// <summary>Lends idle cores to a thread whose work comes in independent pieces, such as a frame's codeblocks.</summary>
/// <remarks>
/// Only a thread that is <see cref="Working"/> borrows, and only while fewer threads work than there are cores. So a frame that is
/// alone finishes sooner, and a full pipeline pays nothing.
/// </remarks>
internal static class Cores
{
    private static readonly BlockingCollection<Job> Invitations = [];
    private static int s_busy;
    private static int s_helpers;

    [ThreadStatic]
    private static Shift? t_shift;

    private static bool HasIdleCore => Volatile.Read(ref s_busy) < Environment.ProcessorCount;

    /// <summary>Counts this thread as busy until the result is disposed of, on the same thread.</summary>
    /// <param name="borrows">Whether its work may spread to idle cores.</param>
    public static Shift Working(bool borrows = true) => t_shift = new Shift(borrows, t_shift);

    /// <summary>Does pieces 0 to <paramref name="count"/> - 1, each once, and returns when all are done.</summary>
    /// <remarks>They start in order, on any thread. If some throw, the lowest one's exception is thrown here.</remarks>
    public static void Share(int count, Action<int> work)
    {
        if (count < 2 || Environment.ProcessorCount == 1 || t_shift is not { Borrows: true } shift)
        {
            for (int piece = 0; piece < count; piece++)
            {
                work(piece);
            }

            return;
        }

        var job = new Job(count, work, shift);
        do
        {
            InviteWhileIdle(job);
        } while (job.TryPiece());

        job.Finish();
    }

    /// <summary>The same for items that are too small to be handed out one by one.</summary>
    public static void Share(int items, int itemsInPiece, Action<int> work)
    {
        void DoPiece(int piece)
        {
            for (int item = piece * itemsInPiece, end = Math.Min(items, item + itemsInPiece); item < end; item++)
            {
                work(item);
            }
        }

        Share((items + itemsInPiece - 1) / itemsInPiece, DoPiece);
    }

    private static void InviteWhileIdle(Job job)
    {
        for (int left = job.Unstarted - 1; left > 0 && HasIdleCore; left--)
        {
            Interlocked.Increment(ref s_busy);
            if (Volatile.Read(ref s_helpers) < Environment.ProcessorCount - 1)
            {
                Interlocked.Increment(ref s_helpers);
                new Thread(Help) { IsBackground = true, Name = "jscd-helper" }.UnsafeStart();
            }

            Invitations.Add(job);
        }
    }

    private static void Help()
    {
        while (true)
        {
            HelpWith(Invitations.Take());
            Interlocked.Decrement(ref s_busy);
        }
    }

    // A helper gives its core back as soon as another thread has work of its own.
    private static void HelpWith(Job job)
    {
        while (Volatile.Read(ref s_busy) <= Environment.ProcessorCount && job.TryPiece(isBorrowed: true)) { }
    }

    /// <summary>A spell of work on one thread.</summary>
    internal sealed class Shift : IDisposable
    {
        private readonly Shift? _outer;
        private long _borrowedTicks;

        public Shift(bool borrows, Shift? outer)
        {
            (Borrows, _outer) = (borrows, outer);
            Interlocked.Add(ref s_busy, outer is null ? 1 : 0);
        }

        public bool Borrows { get; }

        /// <summary>How long other cores have worked for it.</summary>
        public TimeSpan Borrowed => Stopwatch.GetElapsedTime(0, Volatile.Read(ref _borrowedTicks));

        public void AddBorrowed(long ticks) => Interlocked.Add(ref _borrowedTicks, ticks);

        public void Dispose()
        {
            t_shift = _outer;
            Interlocked.Add(ref s_busy, _outer is null ? -1 : 0);
        }
    }

    private sealed class Job(int count, Action<int> work, Shift shift)
    {
        private readonly object _gate = new();
        private int _started;
        private int _finished;
        private (int Piece, ExceptionDispatchInfo Error)? _failure;

        public int Unstarted => count - Volatile.Read(ref _started);

        public bool TryPiece(bool isBorrowed = false)
        {
            int piece = Interlocked.Increment(ref _started) - 1;
            if (piece >= count)
            {
                return false;
            }

            long start = isBorrowed ? Stopwatch.GetTimestamp() : 0;
            Run(piece);
            if (isBorrowed)
            {
                shift.AddBorrowed(Stopwatch.GetTimestamp() - start);
            }

            if (Interlocked.Increment(ref _finished) == count && isBorrowed)
            {
                lock (_gate)
                {
                    Monitor.Pulse(_gate);
                }
            }

            return true;
        }

        public void Finish()
        {
            lock (_gate)
            {
                while (Volatile.Read(ref _finished) < count)
                {
                    Monitor.Wait(_gate);
                }
            }

            _failure?.Error.Throw();
        }

        private void Run(int piece)
        {
            try
            {
                work(piece);
            }
            catch (Exception error)
            {
                lock (_gate)
                {
                    _failure = _failure?.Piece < piece ? _failure : (piece, ExceptionDispatchInfo.Capture(error));
                }
            }
        }
    }
}
