using Jscd.Rtp.Control;
using Jscd.Rtp.Payloads;

namespace Jscd.Rtp.Sending;

/// <summary>A sender's end of an RTP session. It has no socket and no clock: times are in ms from the first frame's capture.</summary>
internal sealed class OutboundStream(OutboundSettings settings, StreamOrigin origin)
{
    /// <summary>With no deadline, how long a packet is worth sending again.</summary>
    public const double UsualLifeMs = 2000;

    private const double EvenWithinMs = 0.5 / RtpHeader.TicksPerMs;
    private const int RoundTripsKept = 5;
    private const double LongestRoundTripMs = 60_000;

    private readonly PacketHistory _history = new(settings.Resends);
    private readonly Queue<double> _roundTripsMs = [];
    private readonly Queue<(uint ShortTime, double AtMs)> _reports = [];
    private long _payloadBytes;
    private int _nextFrame;
    private double _nextDueMs;
    private long? _reportedAt;

    /// <summary>Those sent for the first time. They are numbered from 0.</summary>
    public long Packets { get; private set; }

    /// <summary>The median of the latest. Null until a report has come.</summary>
    public double? RoundTripMs { get; private set; }

    /// <summary>The packets that were asked for and not sent.</summary>
    public long Refused { get; private set; }

    /// <summary>Whether any frame so far, or the next, is due at another time than the rate gives.</summary>
    public bool IsUneven { get; private set; }

    public uint Ssrc => origin.Ssrc;

    /// <summary>Makes a packet of the frame after the last that was finished.</summary>
    public byte[] Wrap(ReadOnlySpan<byte> payload, bool isLast, double nowMs)
    {
        var header = new RtpHeader(Piece.TypeOf(settings.Kind), isLast, SequenceOf(Packets++), TimestampAt(_nextDueMs), Ssrc);
        byte[] packet = header.With(payload);
        _history.Add(packet, nowMs, _nextDueMs + settings.DeadlineMs ?? nowMs + UsualLifeMs);
        _payloadBytes += payload.Length;
        return packet;
    }

    /// <summary>The frame has been sent, or never will be.</summary>
    /// <param name="frame">Counted from 0.</param>
    /// <param name="nextDueMs">When the one after it is captured, if that may be off the rate.</param>
    public void Finish(int frame, double? nextDueMs = null)
    {
        _nextFrame = frame + 1;
        double evenMs = settings.Rate.DueMs(_nextFrame);
        IsUneven |= Math.Abs(nextDueMs - evenMs ?? 0) > EvenWithinMs;
        _nextDueMs = IsUneven ? nextDueMs ?? evenMs : evenMs;
    }

    /// <summary>A sender report and an announcement.</summary>
    public byte[] Report(double nowMs, double unixMs, bool isLast = false)
    {
        var report = new SenderReport(Ssrc, NtpTime.Of(unixMs), TimestampAt(nowMs), (uint)Packets, (uint)_payloadBytes);
        _reports.Enqueue((NtpTime.Short(report.NtpTime), nowMs));
        while (_reports.Peek().AtMs < nowMs - LongestRoundTripMs)
        {
            _reports.Dequeue();
        }

        byte colour = ColourByte.Of(settings.Format);
        var told = new Announcement(Ssrc, settings.Rate, colour, _nextFrame, TimestampAt(_nextDueMs), SequenceOf(Packets))
        {
            AreTrials = settings.AreTrials,
            IsUneven = IsUneven,
            WantsArrivals = settings.WantsArrivals,
            RoundTripMs = RoundTripMs,
        };
        return isLast ? ControlWriter.Compound(Ssrc, report, told, new Goodbye(Ssrc)) : ControlWriter.Compound(Ssrc, report, told);
    }

    /// <summary>Takes a round trip from the first answer to each of its reports. Later answers say only that the link is slow one way.</summary>
    public void Hear(ReceiverReport report, double nowMs)
    {
        if (!_reports.Any(sent => sent.ShortTime == report.LastReport))
        {
            return;
        }

        (uint ShortTime, double AtMs) answered;
        do
        {
            answered = _reports.Dequeue();
        } while (answered.ShortTime != report.LastReport);
        _roundTripsMs.Enqueue(Math.Max(0, nowMs - answered.AtMs - (report.SinceLastReport * NtpTime.ShortUnitMs)));
        if (_roundTripsMs.Count > RoundTripsKept)
        {
            _roundTripsMs.Dequeue();
        }

        RoundTripMs = _roundTripsMs.Order().ElementAt((_roundTripsMs.Count - 1) / 2);
    }

    public List<byte[]> Answer(Nack nack, double nowMs)
    {
        List<byte[]> packets =
        [
            .. nack.Sequences.Select(sequence => _history.TryResend(NumberOf(sequence), nowMs, RoundTripMs / 2 ?? 0)).OfType<byte[]>(),
        ];
        Refused += nack.Sequences.Length - packets.Count;
        return packets;
    }

    /// <summary>The packets that a report says have come, with their times on the receiver's clock.</summary>
    public List<(long Number, double ArrivedMs)> Arrivals(ArrivalReport report)
    {
        _reportedAt = RtpHeader.UnwrapTicks(report.ShortTime, _reportedAt ?? 0);
        double reportMs = _reportedAt.Value * NtpTime.ShortUnitMs;
        long first = NumberOf(report.First);
        return
        [
            .. from packet in report.AgesMs.Index()
            where packet.Item is not null && first + packet.Index >= 0 && first + packet.Index < Packets
            select (first + packet.Index, reportMs - packet.Item!.Value),
        ];
    }

    private uint TimestampAt(double ms) => origin.Timestamp + (uint)(long)Math.Round(ms * RtpHeader.TicksPerMs);

    private ushort SequenceOf(long number) => (ushort)(origin.Sequence + number);

    private long NumberOf(ushort sequence) => RtpHeader.Unwrap((ushort)(sequence - origin.Sequence), Packets);
}
