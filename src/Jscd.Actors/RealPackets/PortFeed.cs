using System.Collections.Concurrent;
using System.Net;
using System.Runtime.ExceptionServices;
using Jscd.Channels.Link;
using Jscd.Clusters.Hosting;
using Jscd.Rtp.Control;
using Jscd.Rtp.Receiving;
using Jscd.Rtp.Sockets;

namespace Jscd.Actors.RealPackets;

/// <summary>The frames that come to a UDP port. Its thread reads the socket whatever the decoders are doing, and times are monotonic.</summary>
internal sealed class PortFeed : IPacketFeed
{
    // A sender takes some seconds to start, and longer on a busy machine.
    private const double FirstPacketGraceMs = 10_000;
    private const double LongestSleepMs = 50;

    // Requests come from other threads, and this one must notice when their time is up.
    private const double AskingSleepMs = 4;
    private const int MostAtOnce = 1024;

    // Frames that the decoders have yet to take. Any more lose their packets, and are counted as dropped.
    private const long MostWaitingBytes = 1 << 25;

    private readonly UdpPort _port;
    private readonly Inlet _inlet;
    private readonly Thread _thread;
    private readonly double? _idleMs;
    private readonly double _sleepMs;
    private readonly BlockingCollection<InboundFrame> _released = [];
    private readonly List<Request> _requests = [];
    private readonly CancellationTokenSource _heard = new();
    private readonly Lock _lock = new();
    private long _waitingBytes;
    private double _readyMs = double.PositiveInfinity;
    private volatile bool _isStopped;
    private ExceptionDispatchInfo? _fault;

    /// <param name="address">To listen on.</param>
    /// <param name="settings">The receiver's.</param>
    /// <param name="idleMs">It ends after so long with no packet of a stream.</param>
    public PortFeed(IPEndPoint address, InletSettings settings, double? idleMs)
    {
        _port = new UdpPort(address);
        _inlet = new Inlet(settings, Release, (datagram, to) => _port.Send(datagram, to.Serialize()));
        _idleMs = idleMs;
        _sleepMs = settings.Asks ? AskingSleepMs : LongestSleepMs;
        _thread = new Thread(Run) { IsBackground = true, Name = "jscd-listener" };
        _thread.Start();
    }

    public IPEndPoint Address => _port.Address;

    public InletCounts Counts => _inlet.Counts;

    /// <summary>Is cancelled once a stream has begun.</summary>
    public CancellationToken Heard => _heard.Token;

    public double ReserveMs
    {
        set => _inlet.ReserveMs = value;
    }

    public IEnumerable<InboundFrame> Frames()
    {
        Volatile.Write(ref _readyMs, Monotonic.NowMs);
        foreach (InboundFrame frame in _released.GetConsumingEnumerable())
        {
            Interlocked.Add(ref _waitingBytes, -BytesOf(frame));
            yield return frame;
        }

        _fault?.Throw();
    }

    public Task<Haul> AskAsync(InboundFrame frame, int[] missing, IReadOnlySet<byte[]> given, double cutOffMs)
    {
        (InboundStream stream, HeldFrame held) = frame.Held!.Value;
        lock (_lock)
        {
            if (_released.IsAddingCompleted)
            {
                return Task.FromResult(stream.Collect(held, given));
            }

            double nowMs = Monotonic.NowMs;
            double untilMs = Math.Min(cutOffMs, nowMs + stream.RoundTripMs + Reassembly.OverdueMs(stream.RoundTripMs));
            var request = new Request(stream, held, stream.Unwrap(missing), given, untilMs);
            stream.Request(request.Sequences, nowMs).ForEach(datagram => _port.Send(datagram, stream.Source.Serialize()));
            _requests.Add(request);
            return request.Answer.Task;
        }
    }

    /// <summary>Lets go of the frames that it holds, and ends them. Any thread may call this.</summary>
    public void Stop() => _isStopped = true;

    public void Dispose()
    {
        Stop();
        _thread.Join();
        _port.Dispose();
    }

    private static long BytesOf(InboundFrame frame) => frame.Haul.Payloads.Sum(payload => (long)payload.Length);

    private void Release(InboundFrame frame)
    {
        frame = Volatile.Read(ref _waitingBytes) > MostWaitingBytes ? frame with { Haul = new Haul([], []), Held = null } : frame;
        Interlocked.Add(ref _waitingBytes, BytesOf(frame));
        _released.Add(frame);
        if (!_heard.IsCancellationRequested)
        {
            _ = _heard.CancelAsync();
        }
    }

    private void Run()
    {
        try
        {
            for (double waitMs = 0; !_isStopped && !_inlet.HasEnded && !IsIdle();)
            {
                // All that has come is read before any wait is ended, so that a pause of this process is not taken for a loss.
                for (int read = 0; read < MostAtOnce && _port.TryReceive(read == 0 ? waitMs : 0, out ReadOnlySpan<byte> datagram); read++)
                {
                    lock (_lock)
                    {
                        _inlet.Take(datagram, (IPEndPoint)Address.Create(_port.From), Monotonic.NowMs, NtpTime.UnixNowMs);
                    }
                }

                waitMs = Advance();
            }
        }
        catch (Exception error)
        {
            _fault = ExceptionDispatchInfo.Capture(error);
        }

        lock (_lock)
        {
            _inlet.Close(Monotonic.NowMs);
            _requests.ForEach(request => request.Finish());
            _released.CompleteAdding();
        }
    }

    private bool IsIdle() => Monotonic.NowMs > (_inlet.HeardMs ?? Volatile.Read(ref _readyMs) + FirstPacketGraceMs) + _idleMs;

    // Returns how long it may sleep.
    private double Advance()
    {
        lock (_lock)
        {
            double nowMs = Monotonic.NowMs;
            _inlet.Advance(nowMs);
            _requests.RemoveAll(request => request.IsOver(nowMs) && request.Finish());
            return Math.Min(_sleepMs, _requests.Select(request => request.UntilMs).Append(_inlet.NextMs).Min() - nowMs);
        }
    }

    private sealed record Request(InboundStream Stream, HeldFrame Frame, long[] Sequences, IReadOnlySet<byte[]> Given, double UntilMs)
    {
        public TaskCompletionSource<Haul> Answer { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool IsOver(double nowMs) => nowMs >= UntilMs || Array.TrueForAll(Sequences, Stream.HasCome);

        public bool Finish() => Answer.TrySetResult(Stream.Collect(Frame, Given));
    }
}
