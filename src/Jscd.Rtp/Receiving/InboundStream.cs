using System.Net;
using Jscd.Imaging;
using Jscd.Rtp.Payloads;

namespace Jscd.Rtp.Receiving;

/// <summary>A receiver's end of one sender's stream. It has no socket and no clock.</summary>
internal sealed class InboundStream
{
    private const double UsualRoundTripMs = 100;

    private readonly InletSettings _settings;
    private readonly InletCounts _counts;
    private readonly PacketFilter _filter;
    private readonly CaptureClock _clock;
    private readonly Cadence _cadence = new();
    private readonly Action<StreamPacket> _accept;
    private readonly uint _ssrc;

    // The latest that stated a format.
    private Piece _stated;
    private long _countedUntil;
    private int _frames;

    /// <param name="opener">A packet that states a format. It is yet to be taken.</param>
    /// <param name="settings">The receiver's.</param>
    /// <param name="counts">The receiver's.</param>
    public InboundStream(HeardPacket opener, InletSettings settings, InletCounts counts)
    {
        _settings = settings;
        _counts = counts;
        _ssrc = opener.Ssrc;
        _stated = opener.Piece;
        _accept = Accept;
        _filter = new PacketFilter(opener, counts);
        _clock = new CaptureClock(settings.CaptureTime);
        Source = opener.From;
        Buffer = new JitterBuffer(settings, counts, _clock, _cadence);
        Reporter = new Reporter(_ssrc, Log);
        counts.Streams++;
        counts.Expected++;
    }

    public IPEndPoint Source { get; }

    public JitterBuffer Buffer { get; }

    public Reporter Reporter { get; }

    /// <inheritdoc cref="PacketFilter.HeardMs"/>
    public double HeardMs => _filter.HeardMs;

    public double? GoodbyeMs { get; private set; }

    public double? IntervalMs => _cadence.IntervalTicks is >= 1 and var ticks ? ticks / RtpHeader.TicksPerMs : null;

    public double RoundTripMs => _cadence.Announced?.RoundTripMs ?? _settings.RoundTripMs ?? 2 * _clock.TransitMs ?? UsualRoundTripMs;

    private SequenceLog Log => _filter.Log;

    /// <returns>False if it is not of this stream. Another sender's RTCP may come from the next port.</returns>
    public bool TryTake(Heard heard) =>
        heard.Ssrc == _ssrc
        && heard switch
        {
            HeardPacket packet => packet.From.Equals(Source) && packet.Piece.Kind == _stated.Kind && _filter.TryTake(packet, _accept),
            HeardControl control => control.From.Address.Equals(Source.Address) && TryTake(control),
            _ => false,
        };

    /// <inheritdoc cref="JitterBuffer.TryRelease"/>
    public InboundFrame? TryRelease(double nowMs, bool isEnding)
    {
        if (Buffer.TryRelease(nowMs, isEnding) is not { } frame)
        {
            return null;
        }

        _stated = frame.Packets.FirstOrDefault(packet => packet.Piece.Format is not null)?.Piece ?? _stated;
        _counts.FramesTimedBySender += _clock.FollowsSender ? 1 : 0;
        long[] missing = MissingOf(frame);
        int lost = missing.Count(sequence => sequence >= _countedUntil);
        _countedUntil = Math.Max(_countedUntil, missing.LastOrDefault() + 1);
        Haul haul = HaulOf(frame.Packets, missing);
        return new InboundFrame(_stated.Kind, FormatOf(_stated), haul, Math.Min(_clock.DueMs(frame), nowMs), nowMs)
        {
            Number = frame.Number ?? _frames,
            Rows = _stated.Rows,
            IsTrial = _cadence.Announced?.AreTrials == true,
            StartsStream = _frames++ == 0,
            IsCutOff = missing.Length + (frame.HasEnd || frame.Packets.Count == 0 ? 0 : 1) > 0 && nowMs >= Buffer.CutOffMs(frame),
            Lost = lost,
            IntervalMs = IntervalMs
                ?? ((Buffer.Peek()?.Ticks - frame.Ticks) is > 0 and long ticks ? (double)ticks / RtpHeader.TicksPerMs : null),
            RoundTripMs = RoundTripMs,
            Held = _settings.Asks ? (this, frame) : null,
        };
    }

    /// <summary>The sequence numbers behind those of a <see cref="Haul"/>.</summary>
    public long[] Unwrap(int[] missing) => Array.ConvertAll(missing, sequence => RtpHeader.Unwrap((ushort)sequence, Log.Highest));

    public bool HasCome(long sequence) => Log[sequence].ArrivedMs is not null;

    /// <summary>The NACKs for some packets. It leaves out those that have come, or that another frame has just asked for.</summary>
    public List<byte[]> Request(long[] sequences, double nowMs)
    {
        long[] wanted = Array.FindAll(sequences, sequence => !HasCome(sequence) && !(Log[sequence].AskedMs > nowMs - (RoundTripMs / 2)));
        Array.ForEach(wanted, sequence => Log[sequence] = Log[sequence] with { AskedMs = nowMs });
        List<byte[]> requests = [.. wanted.Chunk(Reporter.MostAsked).Select(some => Reporter.Request(some, nowMs))];
        _counts.Requests += requests.Count;
        return requests;
    }

    /// <summary>A frame's packets that are not among those that it has been given, and what it lacks now.</summary>
    public Haul Collect(HeldFrame frame, IReadOnlySet<byte[]> given) =>
        HaulOf(frame.Packets.Where(packet => !given.Contains(packet.Piece.Bytes)), MissingOf(frame));

    public void Close() => _filter.Close();

    private static Haul HaulOf(IEnumerable<StreamPacket> packets, long[] missing) =>
        new([.. packets.Select(packet => packet.Piece.Bytes)], Array.ConvertAll(missing, sequence => (int)(sequence & int.MaxValue)));

    private long[] MissingOf(HeldFrame frame)
    {
        (long first, long end) = frame.IsWhole ? (0, 0) : Buffer.SpanOf(frame);
        first = Math.Max(first, Log.Highest + 1 - SequenceLog.Length);
        return
        [
            .. Enumerable
                .Range(0, (int)Math.Clamp(end - first, 0, SequenceLog.Length))
                .Select(place => first + place)
                .Where(sequence => !HasCome(sequence)),
        ];
    }

    private void Accept(StreamPacket packet)
    {
        bool wasAsked = Log[packet.Sequence].AskedMs is not null;
        Buffer.Add(packet, wasAsked);
        if (!wasAsked)
        {
            Reporter.Count(packet);
        }
    }

    private bool TryTake(HeardControl heard)
    {
        if (heard.Announcement is { } told)
        {
            long nextTicks = _filter.TicksOf(told.NextTimestamp);
            if (!_cadence.Agrees(told, nextTicks) || !_filter.CanReach(nextTicks - (long)told.IntervalTicks, heard.AtMs))
            {
                return false;
            }

            long nextSequence = RtpHeader.Unwrap(told.NextSequence, Log.Highest);
            _counts.Expected += Log.Widen(nextSequence, nextSequence - 1);
            _cadence.Hear(told, nextTicks);
            Buffer.Announce(told, nextSequence, nextTicks, heard.AtMs);
            Reporter.SendsArrivals = told.WantsArrivals;
        }

        if (heard.Report is { } report)
        {
            _clock.Hear(heard, report, _filter.TicksOf(report.Timestamp));
            Reporter.Hear(report, heard.AtMs);
        }

        GoodbyeMs ??= heard.IsGoodbye ? heard.AtMs : null;
        _counts.Control++;
        return true;
    }

    // Where nothing says otherwise, YCbCr has the range of video.
    private PictureFormat FormatOf(Piece piece)
    {
        PictureFormat stated = piece.Format!;
        if (piece.Kind == PayloadKind.Ulp)
        {
            return stated;
        }

        if (
            _cadence.Announced is { } told
            && ColourByte.ToFormat(told.Colour, stated.Width, stated.Height) is { } own
            && own.HasPlanesOf(stated)
        )
        {
            return own;
        }

        Chroma chroma = _settings.AssumesYCbCr && stated is { Channels: 3, IsYCbCr: false } ? Chroma.YCbCr444 : stated.Chroma;
        return new PictureFormat(stated.Width, stated.Height, stated.Channels, stated.BitDepth, chroma);
    }
}
