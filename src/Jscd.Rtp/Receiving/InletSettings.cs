namespace Jscd.Rtp.Receiving;

/// <summary>The values of <c>rtp.capture-time</c>.</summary>
internal enum CaptureTime
{
    Auto,
    Sender,
    Arrival,
}

/// <summary>How long a receiver waits for what, and what it assumes of a stream that does not say.</summary>
internal sealed record InletSettings
{
    /// <summary>For a missing packet, once a later one has shown that it should have come.</summary>
    public double ReorderMs { get; init; }

    /// <summary>Whether that wait grows with the reordering that is seen.</summary>
    public bool LearnsReordering { get; init; }

    /// <summary>For the next packet of a frame whose end has not been seen.</summary>
    public double SilenceMs { get; init; } = 2000;

    public double? DeadlineMs { get; init; }

    /// <summary>Whether frames may ask for their missing packets after they have left the jitter buffer.</summary>
    public bool Asks { get; init; }

    /// <summary>Holds until the sender tells the one that it has measured.</summary>
    public double? RoundTripMs { get; init; }

    public CaptureTime CaptureTime { get; init; }

    /// <summary>Whether another encoder's three planes of one size are YCbCr, and not RGB.</summary>
    public bool AssumesYCbCr { get; init; }
}

/// <summary>What a receiver did with its datagrams. These are JSON fields.</summary>
internal sealed class InletCounts
{
    /// <summary>All of them.</summary>
    public long Datagrams { get; set; }

    /// <summary>Those that a stream's sequence numbers span.</summary>
    public long Expected { get; set; }

    /// <summary>Those that came before their frame had left the jitter buffer.</summary>
    public long InTime { get; set; }

    /// <summary>Those that came after it had, unasked.</summary>
    public long Late { get; set; }

    /// <summary>Those that came after a request.</summary>
    public long Resent { get; set; }

    public long Duplicates { get; set; }

    /// <summary>Well-formed, but of no stream that was being followed.</summary>
    public long Strays { get; set; }

    /// <summary>Those that would have made a frame larger than any can be.</summary>
    public long Oversized { get; set; }

    public long Malformed { get; set; }

    /// <summary>A stream's RTCP.</summary>
    public long Control { get; set; }

    /// <summary>The NACKs that were sent.</summary>
    public long Requests { get; set; }

    /// <summary>One, and one more for each restart.</summary>
    public int Streams { get; set; }

    /// <summary>The frames whose capture time is the sender's. The others' latency leaves out the encoder and the link's least delay.</summary>
    public int FramesTimedBySender { get; set; }
}
