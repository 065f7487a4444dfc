namespace Jscd.Rtp.Receiving;

/// <summary>Decides which packets that bear a stream's SSRC are of that stream, and unwraps their numbers.</summary>
/// <remarks>
/// A sender may restart under the same SSRC, and a damaged packet may say anything. So sequence number and timestamp must agree with
/// each other and with the time, and a packet far ahead is believed only once a neighbour has come.
/// </remarks>
internal sealed class PacketFilter(HeardPacket first, InletCounts counts)
{
    // Keeps unwrapped numbers above 0, and leaves their low 32 bits as RFC 3550 reports them.
    private const long Base = 1L << 32;
    private const int NearPackets = 64;
    private const int Neighbours = 4;
    private const int MostDoubted = 256;
    private const double NearMs = 1000;
    private const double MostAheadMs = 10_000;
    private const double MostBehindMs = 30_000;

    private readonly List<StreamPacket> _doubted = [];
    private long _ticks = first.Header.Timestamp;

    public SequenceLog Log { get; } = new(Base + first.Header.Sequence);

    /// <summary>When the latest new packet came.</summary>
    public double HeardMs { get; private set; } = first.AtMs;

    public long TicksOf(uint timestamp) => RtpHeader.UnwrapTicks(timestamp, _ticks);

    /// <summary>Whether the stream can have come so far by some time.</summary>
    public bool CanReach(long ticks, double atMs) =>
        AheadMs(ticks) >= -MostBehindMs && AheadMs(ticks) <= Math.Max(0, atMs - HeardMs) + MostAheadMs;

    /// <param name="heard">Has the stream's SSRC and source.</param>
    /// <param name="accept">Gets each packet that is new, now or when it is believed.</param>
    /// <returns>False if it is not of this stream.</returns>
    public bool TryTake(HeardPacket heard, Action<StreamPacket> accept)
    {
        var packet = new StreamPacket(RtpHeader.Unwrap(heard.Header.Sequence, Log.Highest), TicksOf(heard.Header.Timestamp), heard);
        long step = packet.Sequence - Log.Highest;
        double aheadMs = AheadMs(packet.Ticks);
        bool isOutOfStep = (step > NearPackets && aheadMs < 0) || (step > 0 && aheadMs < -NearMs) || (step < -NearPackets && aheadMs > 0);
        bool isTaken = Log[packet.Sequence] is { ArrivedMs: not null } seen && seen.Ticks != packet.Ticks;
        if (isOutOfStep || isTaken || step <= -SequenceLog.Length || !CanReach(packet.Ticks, heard.AtMs))
        {
            return false;
        }

        counts.Strays += _doubted.RemoveAll(old => old.AtMs < heard.AtMs - NearMs);
        if (!IsNear(packet) && !_doubted.Exists(other => Math.Abs(other.Sequence - packet.Sequence) is > 0 and <= Neighbours))
        {
            counts.Strays += _doubted.Count < MostDoubted ? 0 : 1;
            _doubted.AddRange(_doubted.Count < MostDoubted ? [packet] : []);
            return true;
        }

        for (StreamPacket? next = packet; next is not null; next = TakeDoubted())
        {
            Accept(next, accept);
        }

        return true;
    }

    public void Close() => counts.Strays += _doubted.Count;

    private double AheadMs(long ticks) => (double)(ticks - _ticks) / RtpHeader.TicksPerMs;

    private bool IsNear(StreamPacket packet) =>
        packet.Sequence <= Log.Highest + NearPackets && AheadMs(packet.Ticks) <= Math.Max(0, packet.AtMs - HeardMs) + NearMs;

    private StreamPacket? TakeDoubted()
    {
        StreamPacket? near = _doubted.Count == 0 ? null : _doubted.Find(IsNear);
        return near is not null && _doubted.Remove(near) ? near : null;
    }

    private void Accept(StreamPacket packet, Action<StreamPacket> accept)
    {
        if (Log[packet.Sequence].ArrivedMs is not null)
        {
            counts.Duplicates++;
            return;
        }

        counts.Expected += Log.Widen(packet.Sequence, packet.Sequence);
        Log[packet.Sequence] = Log[packet.Sequence] with { Ticks = packet.Ticks, ArrivedMs = packet.AtMs };
        _ticks = Math.Max(_ticks, packet.Ticks);
        HeardMs = Math.Max(HeardMs, packet.AtMs);
        accept(packet);
    }
}
