using System.Net;
using Jscd.Actors.Live;
using Jscd.Clusters.Hosting;
using Jscd.Core;
using Jscd.Rtp.Sockets;
using Jscd.Scenarios;

namespace Jscd.Actors.Relaying;

/// <summary>The emulated link between two real programs. All that comes to its port goes on to one address, and answers go back.</summary>
internal sealed class Relay : IDisposable
{
    private const double SleepMs = 50;
    private const double FirstPacketGraceMs = 10_000;

    // Answers go to one source until it has been silent this long, so that a stray datagram cannot turn them away.
    private const double SourceSilenceMs = 1000;

    private readonly int _overheadBytes;
    private readonly double _delayMs;
    private readonly double? _returnMs;
    private readonly LiveControls? _controls;
    private readonly RelayLeg _forward;
    private readonly RelayLeg? _back;
    private readonly UdpPort _front;
    private readonly UdpPort _rear;
    private readonly Exit _onward;
    private Exit? _homeward;
    private double _startMs = double.NaN;
    private double _heardMs;
    private double _sourceHeardMs;
    private long _strays;

    public Relay(RunSetup setup, IPEndPoint listen, IPEndPoint to, LiveControls? controls)
    {
        if (
            to.Port == listen.Port
            && (to.Address.Equals(listen.Address) || (Addresses.IsAny(listen.Address) && IPAddress.IsLoopback(to.Address)))
        )
        {
            throw new InvalidInputException($"a relay that listens on {listen} cannot send to {to}, which is itself");
        }

        _overheadBytes = setup.Scenario.Get(Keys.OverheadBytes);
        _delayMs = setup.Timing.Link.DelayMs;
        _returnMs = setup.Scenario.Get(Keys.RetransmitDelay);
        _controls = controls;
        _forward = new RelayLeg(setup, setup.Channel.Seed, controls);
        bool isSame = setup.Scenario.Get(RtpKeys.Return) == ReturnLink.Same;
        _back = isSame ? new RelayLeg(setup, SplitMix.For(setup.Channel.Seed, "return", 0).Next(), controls) : null;
        Back = _back?.Counts ?? new LegCounts();
        _front = new UdpPort(listen);
        _rear = UdpPort.Toward(to);
        _onward = new Exit(_rear, to.Serialize(), Forward);
    }

    public IPEndPoint Address => _front.Address;

    public LegCounts Forward => _forward.Counts;

    public LegCounts Back { get; }

    /// <summary>Goes on until it is stopped, or has had nothing to do for a time.</summary>
    public async Task<RelaySummary> RunAsync(double? idleMs, CancellationToken stop)
    {
        _heardMs = Monotonic.NowMs + FirstPacketGraceMs;
        var line = new DelayLine();
        using (line)
        {
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
            Task Carry(UdpPort port, Action<ReadOnlySpan<byte>, DelayLine> take) =>
                Task.Factory.StartNew(
                    () => Listen(port, take, line, idleMs, ending),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
            await Task.WhenAll(Carry(_front, TakeForward), Carry(_rear, TakeBack)).ConfigureAwait(false);
        }

        return new RelaySummary(Forward, Back, _strays, line.Behind.Summarise());
    }

    public void Dispose()
    {
        _front.Dispose();
        _rear.Dispose();
    }

    private void Listen(
        UdpPort port,
        Action<ReadOnlySpan<byte>, DelayLine> take,
        DelayLine line,
        double? idleMs,
        CancellationTokenSource ending
    )
    {
        try
        {
            while (!ending.IsCancellationRequested)
            {
                if (port.TryReceive(SleepMs, out ReadOnlySpan<byte> datagram))
                {
                    take(datagram, line);
                }
                else if (!line.IsEmpty)
                {
                    Volatile.Write(ref _heardMs, Monotonic.NowMs);
                }
                else if (Monotonic.NowMs > Volatile.Read(ref _heardMs) + idleMs)
                {
                    break;
                }
            }
        }
        finally
        {
            ending.Cancel();
        }
    }

    private void TakeForward(ReadOnlySpan<byte> datagram, DelayLine line)
    {
        double nowMs = Monotonic.NowMs;
        _startMs = double.IsNaN(_startMs) ? nowMs : _startMs;
        bool isSource = _homeward?.To.Equals(_front.From) == true;
        if (!isSource && (_homeward is null || nowMs > _sourceHeardMs + SourceSilenceMs))
        {
            Volatile.Write(ref _homeward, new Exit(_front, Address.Create(_front.From).Serialize(), Back));
            isSource = true;
        }

        _sourceHeardMs = isSource ? nowMs : _sourceHeardMs;
        Cross(_forward, datagram, nowMs, line, _onward);
    }

    private void TakeBack(ReadOnlySpan<byte> datagram, DelayLine line)
    {
        double nowMs = Monotonic.NowMs;
        if (!_rear.From.Equals(_onward.To) || Volatile.Read(ref _homeward) is not { } exit)
        {
            _strays++;
        }
        else if (_back is not null)
        {
            Cross(_back, datagram, nowMs, line, exit);
        }
        else
        {
            Back.Packets++;
            Back.WireBytes += datagram.Length + _overheadBytes;
            Volatile.Write(ref _heardMs, nowMs);
            line.Add(datagram, nowMs + (_returnMs ?? _controls?.Current.LinkDelayMs ?? _delayMs), exit);
        }
    }

    private void Cross(RelayLeg leg, ReadOnlySpan<byte> datagram, double nowMs, DelayLine line, Exit exit)
    {
        Volatile.Write(ref _heardMs, nowMs);
        Span<double> arrivalsMs = stackalloc double[2];
        foreach (double atMs in arrivalsMs[..leg.Take(datagram, Math.Max(0, nowMs - _startMs), arrivalsMs)])
        {
            line.Add(datagram, _startMs + atMs, exit);
        }
    }
}
