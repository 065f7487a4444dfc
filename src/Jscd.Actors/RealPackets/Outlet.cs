using Jscd.Actors.Sending;
using Jscd.Actors.Sending.Budgets;
using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Sending;
using Jscd.Scenarios;

namespace Jscd.Actors.RealPackets;

/// <summary>Puts the sender's frames into RTP, for a port or a capture. Times are in ms from the first frame's capture.</summary>
internal abstract class Outlet(RunSetup setup, OutboundSettings settings) : IDisposable
{
    // The first report and the goodbye go several times, since a receiver needs them and any may be lost.
    protected const int FirstReports = 3;
    protected const int Goodbyes = 5;

    private readonly LinkSettings _link = setup.LinkOfDatagrams;
    private readonly int _rows = setup.Scenario.Get(Scenarios.Schemes.UlpKeys.Packets);

    /// <summary>Null unless the sender sets each frame's budget.</summary>
    public Governor? Governor { get; } = setup.Timing.Sender is null ? null : new Governor(setup);

    public SendSummary Summary { get; } = new();

    protected OutboundSettings Settings => settings;

    protected bool HasControl { get; } = setup.Scenario.Get(RtpKeys.Control);

    protected OutboundStream Stream { get; } = new(settings, StreamOrigin.Draw(announces: setup.Scenario.Get(RtpKeys.Control)));

    /// <summary>Held for each use of the stream, which a port's own thread has too.</summary>
    protected Lock Turn { get; } = new();

    protected double NextReportMs { get; private set; } = double.NegativeInfinity;

    protected abstract double NowMs { get; }

    protected abstract double UnixNowMs { get; }

    // Reports are frequent where the round trip must be known.
    private double ReportEveryMs => settings.Resends > 0 ? 100 : 500;

    /// <summary>Takes the frames in their order, with those that were given up.</summary>
    public void Send(Dispatch dispatch)
    {
        (Ticket ticket, var sent) = dispatch.Sent;
        byte[][] payloads = sent is [var one] ? one.Packets!.Packets : [];
        if (settings.Kind == PayloadKind.Ulp)
        {
            payloads = UlpHeader.Prefix(payloads, _rows, ticket.Format);
        }

        int[] wireBytes = Array.ConvertAll(payloads, payload => WireBytesOf(Rtp.RtpHeader.Bytes + payload.Length));
        Journey journey = ticket.Journeys[0];
        Begin(ticket);
        if (payloads.Length > 0)
        {
            Governor?.Sent(NowMs, wireBytes);
        }

        foreach ((int place, byte[] payload) in payloads.Index())
        {
            Pace(payload.Length);
            lock (Turn)
            {
                Transmit(Stream.Wrap(payload, place == payloads.Length - 1, NowMs));
            }
        }

        Close(ticket.Frame, journey.DueMs + ticket.IntervalMs);
        Summary.Add(journey, dispatch.Stream, wireBytes);
    }

    /// <summary>Says goodbye.</summary>
    /// <param name="stop">Ends the wait for last requests.</param>
    public abstract void Finish(CancellationToken stop);

    public abstract void Dispose();

    protected int WireBytesOf(int datagramBytes) => _link.BytesOnWire(datagramBytes);

    /// <summary>Comes before each frame's packets.</summary>
    protected abstract void Begin(Ticket ticket);

    /// <summary>Waits until so many bytes may go.</summary>
    protected virtual void Pace(int bytes) { }

    protected abstract void Transmit(byte[] datagram);

    /// <summary>Comes after each frame's packets.</summary>
    protected virtual void Close(int frame, double nextDueMs)
    {
        lock (Turn)
        {
            bool wasUneven = Stream.IsUneven;
            Stream.Finish(frame, nextDueMs);

            // No rate tells a receiver which of an uneven clip's frames is next, so a report must.
            if (Stream.IsUneven)
            {
                Report(wasUneven ? 1 : FirstReports);
            }
        }
    }

    protected void Report(int copies, bool isLast = false)
    {
        lock (Turn)
        {
            NextReportMs = NowMs + ReportEveryMs;
            for (int copy = 0; HasControl && copy < copies; copy++)
            {
                double unixMs = UnixNowMs;
                byte[] report = Stream.Report(NowMs, unixMs, isLast);
                Transmit(report);
                Summary.ControlBytes += WireBytesOf(report.Length);
            }
        }
    }
}
