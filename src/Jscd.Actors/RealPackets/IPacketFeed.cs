using Jscd.Rtp.Receiving;

namespace Jscd.Actors.RealPackets;

/// <summary>Where a receiver's frames come from: a port, or a capture.</summary>
internal interface IPacketFeed : IDisposable
{
    /// <summary>Final once the frames have ended, or this has been disposed of.</summary>
    InletCounts Counts { get; }

    /// <inheritdoc cref="JitterBuffer.ReserveMs"/>
    double ReserveMs { set; }

    /// <summary>Can be gone through once. It blocks until each is ready.</summary>
    IEnumerable<InboundFrame> Frames();

    /// <summary>Asks the sender for some of a frame's packets, and waits until they have all come or are overdue.</summary>
    /// <param name="frame">One that may ask.</param>
    /// <param name="missing">From its latest haul.</param>
    /// <param name="given">The payloads that it has.</param>
    /// <param name="cutOffMs">The latest that an answer is of use.</param>
    Task<Haul> AskAsync(InboundFrame frame, int[] missing, IReadOnlySet<byte[]> given, double cutOffMs);
}
