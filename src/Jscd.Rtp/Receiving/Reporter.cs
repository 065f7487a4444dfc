using Jscd.Rtp.Control;

namespace Jscd.Rtp.Receiving;

/// <summary>Writes a receiver's RTCP for one stream: reports, arrival times and requests.</summary>
internal sealed class Reporter(uint ssrc, SequenceLog log)
{
    /// <summary>Arrivals are reported this often, while there are any.</summary>
    public const double ArrivalsEveryMs = 10;

    // These keep a datagram within an ordinary MTU.
    public const int MostAsked = 256;
    private const int MostArrivals = 512;

    private readonly uint _own = (uint)Random.Shared.NextInt64(1L << 32);
    private (uint ShortTime, double AtMs)? _senderReport;
    private (long Expected, long Received) _reported;
    private long _received;
    private double? _transitTicks;
    private double _jitterTicks;
    private long? _firstNew;
    private long? _firstBefore;
    private double _sentMs = double.NegativeInfinity;
    private bool _owesAnswer;

    public bool SendsArrivals { get; set; }

    /// <summary>When <see cref="Report"/> is next due.</summary>
    public double NextMs => _owesAnswer || (SendsArrivals && _firstNew is not null) ? _sentMs + ArrivalsEveryMs : double.PositiveInfinity;

    /// <summary>Takes a packet that came unasked, and keeps the jitter as RFC 3550 defines it.</summary>
    public void Count(StreamPacket packet)
    {
        double transitTicks = (packet.AtMs * RtpHeader.TicksPerMs) - packet.Ticks;
        _jitterTicks += (Math.Abs(transitTicks - _transitTicks ?? 0) - _jitterTicks) / 16;
        _transitTicks = transitTicks;
        _firstNew = Math.Min(_firstNew ?? long.MaxValue, packet.Sequence);
        _received++;
    }

    /// <summary>Each is answered, which gives the sender the round trip.</summary>
    public void Hear(SenderReport report, double atMs)
    {
        _senderReport = (NtpTime.Short(report.NtpTime), atMs);
        _owesAnswer = true;
    }

    public byte[] Report(double nowMs)
    {
        _sentMs = nowMs;
        _owesAnswer = false;
        return SendsArrivals && _firstNew is { } first
            ? ControlWriter.Compound(_own, Block(nowMs), Arrivals(first, nowMs))
            : ControlWriter.Compound(_own, Block(nowMs));
    }

    public byte[] Request(IEnumerable<long> sequences, double nowMs) =>
        ControlWriter.Compound(_own, Block(nowMs), new Nack(ssrc, [.. sequences.Select(sequence => (ushort)sequence)]));

    // Each packet is in two reports, so that the loss of one does not pass for the loss of its packets.
    private ArrivalReport Arrivals(long firstNew, double nowMs)
    {
        long first = Math.Max(Math.Min(firstNew, _firstBefore ?? firstNew), log.Highest + 1 - MostArrivals);
        _firstBefore = firstNew;
        _firstNew = null;
        double? AgeMs(int place) => log[first + place] is { AskedMs: null, ArrivedMs: { } atMs } ? nowMs - atMs : null;
        double?[] agesMs = [.. Enumerable.Range(0, (int)(log.Highest + 1 - first)).Select(AgeMs)];
        return new ArrivalReport(ssrc, (ushort)first, agesMs, (uint)(long)(nowMs / NtpTime.ShortUnitMs));
    }

    private ReceiverReport Block(double nowMs)
    {
        long expected = log.Highest - log.Lowest + 1;
        long newlyExpected = expected - _reported.Expected;
        long newlyLost = newlyExpected - (_received - _reported.Received);
        _reported = (expected, _received);
        return new ReceiverReport(
            ssrc,
            (byte)Math.Clamp(256 * newlyLost / Math.Max(1, newlyExpected), 0, byte.MaxValue),
            (int)Math.Min(expected - _received, int.MaxValue),
            (uint)log.Highest,
            (uint)_jitterTicks,
            _senderReport?.ShortTime ?? 0,
            (uint)((nowMs - _senderReport?.AtMs) / NtpTime.ShortUnitMs ?? 0)
        );
    }
}
