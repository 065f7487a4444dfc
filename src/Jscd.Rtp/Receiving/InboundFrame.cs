using Jscd.Imaging;
using Jscd.Rtp.Payloads;

namespace Jscd.Rtp.Receiving;

/// <summary>Some of a frame's payloads, and the sequence numbers that it still lacks, each cut to its low 31 bits.</summary>
internal sealed record Haul(byte[][] Payloads, int[] Missing);

/// <summary>A frame as it leaves the jitter buffer. It may have no packets at all.</summary>
internal sealed record InboundFrame(PayloadKind Kind, PictureFormat Format, Haul Haul, double DueMs, double ReleasedMs)
{
    /// <summary>Its place in the sender's input, if the sender tells that, and otherwise among the frames of its stream.</summary>
    public int Number { get; init; }

    /// <summary>Of a matrix, for <see cref="PayloadKind.Ulp"/>.</summary>
    public int Rows { get; init; }

    /// <summary>Whether its sender says that it is a still, which has nothing to do with the frame before.</summary>
    public bool IsTrial { get; init; }

    public bool StartsStream { get; init; }

    /// <summary>Whether its wait was ended by its deadline.</summary>
    public bool IsCutOff { get; init; }

    /// <summary>The missing packets that no frame before it has counted.</summary>
    public int Lost { get; init; }

    /// <summary>Null until it is known.</summary>
    public double? IntervalMs { get; init; }

    public double RoundTripMs { get; init; }

    /// <summary>What a request for its packets goes through. Null unless requests are made.</summary>
    public (InboundStream Stream, HeldFrame Frame)? Held { get; init; }
}
