using System.Buffers;
using System.Net;
using Jscd.Actors.Measurement;
using Jscd.Clusters.Hosting;
using Jscd.Rtp.Sockets;

namespace Jscd.Actors.Relaying;

/// <summary>Where one direction's datagrams go, and where they are counted.</summary>
internal sealed record Exit(UdpPort Port, SocketAddress To, LegCounts Counts);

/// <summary>Holds datagrams in bounded memory, and sends each at its time. Its thread sleeps until one is near, and then yields in a loop.</summary>
internal sealed class DelayLine : IDisposable
{
    private const long MostBytes = 1 << 28;
    private const int OverheadBytes = 64;

    // Windows wakes a sleeper only on its own tick.
    private static readonly double NearMs = OperatingSystem.IsWindows() ? 17 : 0.3;

    private readonly PriorityQueue<(byte[] Buffer, int Length, Exit Exit), (double DueMs, long Number)> _held = new();
    private readonly ArrayPool<byte> _buffers = ArrayPool<byte>.Create(1 << 16, maxArraysPerBucket: 1 << 13);
    private readonly Thread _thread;
    private long _added;
    private long _bytes;
    private bool _isStopped;

    public DelayLine()
    {
        _thread = new Thread(Run) { IsBackground = true, Name = "jscd-delay" };
        _thread.Start();
    }

    /// <summary>How late each datagram was. Read it once this has been disposed of.</summary>
    public TimeHistogram Behind { get; } = new();

    public bool IsEmpty => Volatile.Read(ref _bytes) == 0;

    public void Add(ReadOnlySpan<byte> datagram, double dueMs, Exit exit)
    {
        lock (_held)
        {
            if (_bytes > MostBytes)
            {
                exit.Counts.CountDropped();
                return;
            }

            byte[] buffer = _buffers.Rent(datagram.Length);
            datagram.CopyTo(buffer);
            _bytes += OverheadBytes + buffer.Length;
            bool isNext = !_held.TryPeek(out _, out (double DueMs, long) next) || dueMs < next.DueMs;
            _held.Enqueue((buffer, datagram.Length, exit), (dueMs, _added++));
            if (isNext)
            {
                Monitor.Pulse(_held);
            }
        }
    }

    public void Dispose()
    {
        lock (_held)
        {
            _isStopped = true;
            Monitor.Pulse(_held);
        }

        _thread.Join();
    }

    private void Run()
    {
        while (TryTake(out (byte[] Buffer, int Length, Exit Exit) parcel, out double dueMs))
        {
            (byte[] buffer, int length, Exit exit) = parcel;
            Behind.Add(Monotonic.NowMs - dueMs);
            if (exit.Port.Send(buffer.AsSpan(0, length), exit.To) is null)
            {
                exit.Counts.Delivered++;
            }
            else
            {
                exit.Counts.CountDropped();
            }

            _buffers.Return(buffer);
        }
    }

    private bool TryTake(out (byte[] Buffer, int Length, Exit Exit) parcel, out double dueMs)
    {
        while (true)
        {
            lock (_held)
            {
                dueMs = _held.TryPeek(out parcel, out (double DueMs, long) next) ? next.DueMs : double.PositiveInfinity;
                double leftMs = dueMs - Monotonic.NowMs;
                if (_isStopped)
                {
                    return false;
                }

                if (leftMs <= 0)
                {
                    _bytes -= OverheadBytes + _held.Dequeue().Buffer.Length;
                    return true;
                }

                if (leftMs >= NearMs + 1)
                {
                    Monitor.Wait(_held, (int)Math.Min(leftMs - NearMs, 60_000));
                    continue;
                }
            }

            Thread.Yield();
        }
    }
}
