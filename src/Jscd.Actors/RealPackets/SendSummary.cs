using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.RealPackets;

/// <summary>What a sender did, as in its summary.json. Bytes on the wire have <c>link.overhead-bytes</c> for each datagram.</summary>
internal sealed class SendSummary
{
    public int Format { get; } = 1;

    public string Payload { get; set; } = "";

    /// <summary>Here a frame is delivered once it has been handed to the link.</summary>
    public FrameCounts Frames { get; private set; } = new();

    public long SourceBytes { get; private set; }

    /// <summary>Those sent for the first time.</summary>
    public long Packets { get; private set; }

    public long FirstBytes { get; private set; }

    public long ResentPackets { get; set; }

    public long ResentBytes { get; set; }

    public long ControlBytes { get; set; }

    public long WireBytes => FirstBytes + ResentBytes + ControlBytes;

    /// <summary>What was sent again, over what was first sent.</summary>
    public double Retransmitted => ResentBytes == 0 ? 0 : (double)ResentBytes / FirstBytes;

    /// <summary>Packets that were asked for, and were not sent again.</summary>
    public long RefusedPackets { get; set; }

    /// <summary>Datagrams that the system would not send.</summary>
    public long Unsent { get; set; }

    /// <summary>The receiver's RTCP datagrams.</summary>
    public long Reports { get; set; }

    /// <summary>Other datagrams that came.</summary>
    public long Strays { get; set; }

    public double? RoundTripMs { get; set; }

    /// <summary>The packets that did not come the first time, by the latest report.</summary>
    public int? ReportedLost { get; set; }

    public void Add(Journey journey, SourceStream? stream, int[] wireBytes)
    {
        Frames = new FrameCounts
        {
            Sent = Frames.Sent + 1,
            Delivered = Frames.Delivered + (journey.Fate == Fate.Going ? 1 : 0),
            Late = Frames.Late + (journey.Fate == Fate.Late ? 1 : 0),
            Dropped = Frames.Dropped + (journey.Fate == Fate.Displaced ? 1 : 0),
        };
        SourceBytes += stream?.Headers.Length + stream?.Data.Length ?? 0;
        Packets += wireBytes.Length;
        FirstBytes += wireBytes.Sum();
    }
}
