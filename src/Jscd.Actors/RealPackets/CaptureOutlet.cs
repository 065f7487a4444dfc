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
    private double? _reportedMs;

    public CaptureOutlet(string path, RunSetup setup, OutboundSettings settings)
        : base(setup, settings)
    {
        _file = new OutputFile(path);
        _writer = new PcapWriter(_file.Stream);
    }

    public override void Finish(CancellationToken stop)
    {
        Report(Goodbyes, isLast: true);
        _file.Commit();
    }

    public override void Dispose() => _file.Dispose();

    protected override double Begin(Ticket ticket)
    {
        _nowMs = Math.Max(_nowMs, ticket.Journeys[0].AtMs);
        if (!(_nowMs < _reportedMs + ReportEveryMs))
        {
            Report(_reportedMs is null ? FirstReports : 1, isLast: false);
            _reportedMs = _nowMs;
        }

        return _nowMs;
    }

    protected override void Put(int frame, byte[][] payloads)
    {
        foreach ((int place, byte[] payload) in payloads.Index())
        {
            _writer.Write(_startUnixMs + _nowMs, Stream.Wrap(frame, payload, place == payloads.Length - 1, _nowMs));
        }

        Stream.Finish(frame);
    }

    private void Report(int copies, bool isLast)
    {
        for (int copy = 0; HasControl && copy < copies; copy++)
        {
            byte[] report = Stream.Report(_nowMs, _startUnixMs + _nowMs, isLast);
            _writer.Write(_startUnixMs + _nowMs, report);
            Summary.ControlBytes += WireBytesOf(report.Length);
        }
    }
}
