using Jscd.Channels.Link;

namespace Jscd.Actors.Measurement;

/// <summary>Adds up what the link did to one receiver's packets, frame after frame.</summary>
internal sealed class LinkTotals
{
    private long _lost;
    private long _overflowed;
    private long _tooLate;
    private long _bursts;
    private long _bits;
    private long _payloadBits;
    private double _busyMs;
    private bool _isInBurst;

    public long Packets { get; private set; }

    public void Add(LinkCounts frame)
    {
        if (frame.Packets == 0)
        {
            return;
        }

        Packets += frame.Packets;
        _lost += frame.Lost;
        _overflowed += frame.Overflowed;
        _tooLate += frame.TooLate;
        _bits += frame.Bits;
        _payloadBits += frame.PayloadBits;
        _busyMs += frame.BusyMs;

        // A burst that runs on from the frame before has been counted there.
        _bursts += frame.BurstEnds + (frame.IsLastLost ? 1 : 0) - (_isInBurst && frame.IsFirstLost ? 1 : 0);
        _isInBurst = frame.IsLastLost;
    }

    /// <returns>Null in a replay.</returns>
    public LinkSummary? Summarise() =>
        Packets == 0
            ? null
            : new LinkSummary
            {
                Packets = Packets,
                Lost = _lost,
                Overflowed = _overflowed,
                TooLate = _tooLate,
                WireBytes = _bits / 8,
                LossRate = (double)_lost / Packets,
                MissingRate = (double)(_lost + _overflowed + _tooLate) / Packets,
                MeanBurst = _bursts == 0 ? null : (double)_lost / _bursts,
                MbitS = _busyMs == 0 ? null : _bits / _busyMs / 1000,
                PayloadMbitS = _busyMs == 0 ? null : _payloadBits / _busyMs / 1000,
            };
}
