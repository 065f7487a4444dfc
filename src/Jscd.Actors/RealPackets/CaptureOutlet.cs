using Jscd.Actors.Timing;
using Jscd.Core;
using Jscd.Rtp.Captures;
using Jscd.Rtp.Control;
using Jscd.Rtp.Sending;
using Jscd.Scenarios;

namespace Jscd.Actors.RealPackets;

/// <summary>Writes a stream to a pcap file, with the times of the virtual clock.</summary>
internal sealed class CaptureOutlet : Outlet
{
    private readonly OutputFile _file;
    private readonly PcapWriter _writer;
    private readonly double _startUnixMs = Math.Floor(NtpTime.UnixNowMs);
    private double _nowMs;

    public CaptureOutlet(string path, RunSetup setup, OutboundSettings settings)
        : base(setup, settings)
    {
        _file = new OutputFile(path);
        _writer = new PcapWriter(_file.Stream);
    }

    protected override double NowMs => _nowMs;

    protected override double UnixNowMs => _startUnixMs + _nowMs;

    public override void Finish(CancellationToken stop)
    {
        Report(Goodbyes, isLast: true);
        _file.Commit();
    }

    public override void Dispose() => _file.Dispose();

    protected override void Begin(Ticket ticket)
    {
        _nowMs = Math.Max(_nowMs, ticket.Journeys[0].AtMs);
        if (_nowMs >= NextReportMs)
        {
            Report(ticket.Frame == 0 ? FirstReports : 1);
        }
    }

    protected override void Transmit(byte[] datagram) => _writer.Write(UnixNowMs, datagram);
}
