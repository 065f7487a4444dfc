using System.Net;
using Jscd.Actors.Timing;
using Jscd.Clusters.Hosting;
using Jscd.Rtp.Control;
using Jscd.Rtp.Sending;
using Jscd.Rtp.Sockets;
using Jscd.Scenarios;

namespace Jscd.Actors.RealPackets;

/// <summary>Sends a stream to one address. A thread of its own reports, and answers the RTCP that comes from that address.</summary>
internal sealed class PortOutlet : Outlet
{
    private const double BurstBytes = 64_000;
    private const double LongestSleepMs = 20;
    private const int GoodbyeEveryMs = 20;
    private const double UsualRoundTripMs = 200;

    private readonly UdpPort _port;
    private readonly IPEndPoint _peer;
    private readonly SocketAddress _to;
    private readonly double? _paceBytesPerMs;

    // Each packet's number, in its place, once the receiver has reported it.
    private readonly long[] _reported = [.. Enumerable.Repeat(-1L, 1 << 15)];
    private Thread? _thread;
    private double _startMs;
    private double _lastDueMs;
    private double _pacedUntilMs;
    private string? _refusal;
    private volatile bool _isStopped;

    public PortOutlet(IPEndPoint to, RunSetup setup, OutboundSettings settings)
        : base(setup, settings)
    {
        _port = UdpPort.Toward(to);
        _peer = to;
        _to = to.Serialize();
        _paceBytesPerMs = setup.Scenario.Get(RtpKeys.Pace) / 8000;
    }

    protected override double NowMs => Monotonic.NowMs - _startMs;

    protected override double UnixNowMs => NtpTime.UnixNowMs;

    public override void Finish(CancellationToken stop)
    {
        if (_thread is null)
        {
            return;
        }

        // No later frame will show the receiver that the last one's end is missing, so reports must.
        if (Settings.Resends > 0)
        {
            double roundsMs = 1.5 * (Settings.Resends + 1) * ((Stream.RoundTripMs ?? UsualRoundTripMs) + GoodbyeEveryMs);
            double untilMs = Math.Min(
                NowMs + Math.Min(roundsMs, OutboundStream.UsualLifeMs),
                _lastDueMs + Settings.DeadlineMs ?? double.PositiveInfinity
            );
            Report(FirstReports);
            stop.WaitHandle.WaitOne((int)Math.Max(0, untilMs - NowMs));
        }

        Stop();
        for (int copy = 0; HasControl && copy < Goodbyes; copy++)
        {
            Thread.Sleep(copy == 0 ? 0 : GoodbyeEveryMs);
            Report(1, isLast: true);
        }

        Summary.RefusedPackets = Stream.Refused;
        Summary.RoundTripMs = Stream.RoundTripMs;
    }

    public override void Dispose()
    {
        Stop();
        _port.Dispose();
    }

    protected override void Begin(Ticket ticket)
    {
        _lastDueMs = ticket.Journeys[0].DueMs;
        if (_thread is null)
        {
            _startMs = ticket.ClockStartMs;
            Report(FirstReports);
            _thread = new Thread(Listen) { IsBackground = true, Name = "jscd-control" };
            _thread.Start();
        }
    }

    protected override void Close(int frame, double nextDueMs)
    {
        base.Close(frame, nextDueMs);

        // A network that goes away in mid-stream may come back, but an address that never worked is a mistake.
        if (frame == 0 && _refusal is not null)
        {
            throw new IOException($"cannot send to {_peer}: {_refusal}");
        }
    }

    protected override void Pace(int bytes)
    {
        if (_paceBytesPerMs is { } rate)
        {
            _pacedUntilMs = Math.Max(_pacedUntilMs, NowMs) + (bytes / rate);
            if (_pacedUntilMs - NowMs - (BurstBytes / rate) is > 0 and var aheadMs)
            {
                Thread.Sleep((int)Math.Ceiling(aheadMs));
            }
        }
    }

    protected override void Transmit(byte[] datagram)
    {
        if (_port.Send(datagram, _to) is { } refusal)
        {
            _refusal = refusal;
            Summary.Unsent++;
        }
    }

    private void Stop()
    {
        _isStopped = true;
        _thread?.Join();
    }

    private void Listen()
    {
        while (!_isStopped)
        {
            if (_port.TryReceive(Math.Min(LongestSleepMs, NextReportMs - NowMs), out ReadOnlySpan<byte> datagram))
            {
                List<ControlMessage>? messages = _port.From.Equals(_to) ? ControlReader.TryParse(datagram) : null;
                lock (Turn)
                {
                    List<ControlMessage> ours = messages?.FindAll(message => message.Ssrc == Stream.Ssrc) ?? [];
                    Summary.Reports += ours.Count > 0 ? 1 : 0;
                    Summary.Strays += ours.Count > 0 ? 0 : 1;
                    ours.ForEach(Heed);
                }
            }

            if (NowMs >= NextReportMs)
            {
                Report(1);
            }
        }
    }

    private void Heed(ControlMessage message)
    {
        switch (message)
        {
            case ReceiverReport report:
                Stream.Hear(report, NowMs);
                Summary.ReportedLost = report.Lost;
                break;
            case Nack nack:
                foreach (byte[] packet in Stream.Answer(nack, NowMs))
                {
                    Transmit(packet);
                    Summary.ResentPackets++;
                    Summary.ResentBytes += WireBytesOf(packet.Length);
                    Governor?.Resent(WireBytesOf(packet.Length));
                }

                break;
            case ArrivalReport arrivals when Settings.WantsArrivals:
                foreach ((long number, double arrivedMs) in Stream.Arrivals(arrivals))
                {
                    if (Interlocked.Exchange(ref _reported[number % _reported.Length], number) != number)
                    {
                        Governor!.Heard(number, arrivedMs, NowMs);
                    }
                }

                break;
        }
    }
}
