namespace Jscd.Rtp.Sending;

/// <summary>The packets that may still be sent again, and the bounds on what requests can make a sender send.</summary>
/// <remarks>
/// A packet goes again at most a set number of times, at most once in half a round trip, and only while it can be in time.
/// All that goes again is no more than all that went first, and at any one time no more than is held here.
/// </remarks>
internal sealed class PacketHistory(int resends)
{
    // Half of all sequence numbers, so that a request names one packet.
    private const int MostPackets = 1 << 15;
    private const int MostBytes = 1 << 26;

    private readonly Kept[] _kept = new Kept[resends > 0 ? MostPackets : 0];
    private long _first;
    private long _next;
    private long _heldBytes;
    private long _allowedBytes;

    /// <summary>Packets are numbered from 0, in the order that they are added.</summary>
    public void Add(byte[] packet, double nowMs, double usefulUntilMs)
    {
        if (resends == 0)
        {
            return;
        }

        while (_first < _next && (_next - _first == MostPackets || _heldBytes > MostBytes || At(_first).UsefulUntilMs < nowMs))
        {
            _heldBytes -= At(_first).Packet.Length;
            At(_first++) = default;
        }

        At(_next++) = new Kept(packet, usefulUntilMs, 0, double.NegativeInfinity);
        _heldBytes += packet.Length;
        _allowedBytes = Math.Min(_allowedBytes + packet.Length, _heldBytes);
    }

    /// <returns>Null if the request is refused.</returns>
    public byte[]? TryResend(long number, double nowMs, double oneWayMs)
    {
        if (number < _first || number >= _next)
        {
            return null;
        }

        ref Kept kept = ref At(number);
        bool isOfUse = nowMs + oneWayMs <= kept.UsefulUntilMs && nowMs - kept.ResentMs >= Math.Max(1, oneWayMs);
        if (!isOfUse || kept.Resent == resends || kept.Packet.Length > _allowedBytes)
        {
            return null;
        }

        kept = kept with { Resent = kept.Resent + 1, ResentMs = nowMs };
        _allowedBytes -= kept.Packet.Length;
        return kept.Packet;
    }

    private ref Kept At(long number) => ref _kept[number % MostPackets];

    private readonly record struct Kept(byte[] Packet, double UsefulUntilMs, int Resent, double ResentMs);
}
