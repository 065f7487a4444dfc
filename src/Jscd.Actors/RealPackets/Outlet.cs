using Jscd.Actors.Sending;
using Jscd.Actors.Sending.Budgets;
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

    /// <summary>Reports are frequent where the round trip must be known.</summary>
    protected double ReportEveryMs => settings.Resends > 0 ? 100 : 500;

    protected OutboundStream Stream { get; } = new(settings, StreamOrigin.Draw(announces: setup.Scenario.Get(RtpKeys.Control)));

    /// <summary>Takes the frames in their order, with those that were given up.</summary>
    public void Send(Dispatch dispatch)
    {
        (Timing.Ticket ticket, var sent) = dispatch.Sent;
        byte[][] payloads = sent is [var one] ? one.Packets!.Packets : [];
        if (settings.Kind == PayloadKind.Ulp)
        {
            payloads = UlpHeader.Prefix(payloads, _rows, ticket.Format);
        }

        int[] wireBytes = Array.ConvertAll(payloads, payload => WireBytesOf(Rtp.RtpHeader.Bytes + payload.Length));
        double atMs = Begin(ticket);
        if (payloads.Length > 0)
        {
            Governor?.Sent(atMs, wireBytes);
        }

        Put(ticket.Frame, payloads);
        Summary.Add(ticket.Journeys[0], dispatch.Stream, wireBytes);
    }

    /// <summary>Says goodbye.</summary>
    /// <param name="stop">Ends the wait for last requests.</param>
    public abstract void Finish(CancellationToken stop);

    public abstract void Dispose();

    protected int WireBytesOf(int datagramBytes) => _link.BytesOnWire(datagramBytes);

    /// <returns>The time at which the frame's packets go.</returns>
    protected abstract double Begin(Timing.Ticket ticket);

    protected abstract void Put(int frame, byte[][] payloads);
}
