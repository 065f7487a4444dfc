namespace Jscd.Channels.Link;

/// <summary>What the link did to one frame's packets. Checkpoints store this, so its names are a file format.</summary>
/// <param name="Packets">Those that were sent, without duplicates.</param>
/// <param name="Lost">By the channel's loss model, with no duplicate to take their place.</param>
/// <param name="Overflowed">Others, at the full queue.</param>
/// <param name="TooLate">Those that came after the receiver had stopped waiting.</param>
/// <param name="LostWithNext">The lost ones that are not the frame's last.</param>
/// <param name="BurstEnds">Those of them whose next was not lost.</param>
/// <param name="Bits">That passed the bottleneck, with their overhead.</param>
/// <param name="BusyMs">The time that they kept it busy.</param>
/// <param name="PayloadBits">The same bits without the overhead.</param>
/// <param name="IsFirstLost">If so, a burst of the frame before may be running on.</param>
/// <param name="MetEsN0Db">The mean over its symbols, with their fading. Null where there is no noise, or it is a user's.</param>
internal sealed record LinkCounts(
    long Packets,
    long Lost,
    long Overflowed,
    long TooLate,
    long LostWithNext,
    long BurstEnds,
    long Bits,
    double BusyMs,
    long PayloadBits = 0,
    bool IsFirstLost = false,
    double? MetEsN0Db = null
)
{
    public static LinkCounts None { get; } = new(0, 0, 0, 0, 0, 0, 0, 0);

    public bool IsLastLost => Lost > LostWithNext;

    public long Missing => Lost + Overflowed + TooLate;

    /// <summary>With those of a retransmission after them. The SNR stays that of the first transmission.</summary>
    public LinkCounts Then(LinkCounts again) =>
        this with
        {
            Packets = Packets + again.Packets,
            Lost = Lost + again.Lost,
            Overflowed = Overflowed + again.Overflowed,
            TooLate = TooLate + again.TooLate,
            LostWithNext = Lost + again.LostWithNext,
            BurstEnds = BurstEnds + again.BurstEnds + (IsLastLost && !again.IsFirstLost ? 1 : 0),
            Bits = Bits + again.Bits,
            BusyMs = BusyMs + again.BusyMs,
            PayloadBits = PayloadBits + again.PayloadBits,
        };
}
