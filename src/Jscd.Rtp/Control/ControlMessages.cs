using Jscd.Imaging.Video;

namespace Jscd.Rtp.Control;

/// <summary>One packet of a compound RTCP datagram, about the stream of one source.</summary>
internal abstract record ControlMessage(uint Ssrc);

/// <summary>Ties a timestamp to the sender's wall clock, given in NTP's format.</summary>
internal sealed record SenderReport(uint Ssrc, ulong NtpTime, uint Timestamp, uint Packets, uint PayloadBytes) : ControlMessage(Ssrc);

/// <summary>A report block of RFC 3550.</summary>
/// <param name="Ssrc">Of the stream that it is about.</param>
/// <param name="LostShare">Since the report before, in 256ths.</param>
/// <param name="Lost">In all.</param>
/// <param name="Highest">The highest sequence number, with its wraps.</param>
/// <param name="JitterTicks">Between arrivals.</param>
/// <param name="LastReport">The short time of the latest sender report.</param>
/// <param name="SinceLastReport">From its arrival to this, in the same units.</param>
internal sealed record ReceiverReport(
    uint Ssrc,
    byte LostShare,
    int Lost,
    uint Highest,
    uint JitterTicks,
    uint LastReport,
    uint SinceLastReport
) : ControlMessage(Ssrc);

/// <summary>A generic NACK (RFC 4585).</summary>
internal sealed record Nack(uint Ssrc, ushort[] Sequences) : ControlMessage(Ssrc);

/// <summary>When each of a run of packets came, as in RFC 8888.</summary>
/// <param name="Ssrc">Of the stream that it is about.</param>
/// <param name="First">The run's first sequence number.</param>
/// <param name="AgesMs">How long before the report each came. Null if it has not.</param>
/// <param name="ShortTime">Of the report, on the receiver's clock.</param>
internal sealed record ArrivalReport(uint Ssrc, ushort First, double?[] AgesMs, uint ShortTime) : ControlMessage(Ssrc);

internal sealed record Goodbye(uint Ssrc) : ControlMessage(Ssrc);

/// <summary>
/// Our sender's APP packet, which docs/rtp.md lists. It lets a receiver count the frames of which nothing came, and number them
/// as the sender does.
/// </summary>
/// <param name="Ssrc">Of the stream.</param>
/// <param name="Rate">Of its frames.</param>
/// <param name="Colour">See <see cref="Payloads.ColourByte"/>.</param>
/// <param name="NextFrame">Every frame before this one has been sent or given up.</param>
/// <param name="NextTimestamp">That frame's.</param>
/// <param name="NextSequence">That of the next packet.</param>
internal sealed record Announcement(uint Ssrc, FrameRate Rate, byte Colour, int NextFrame, uint NextTimestamp, ushort NextSequence)
    : ControlMessage(Ssrc)
{
    public const int Version = 1;

    public static ReadOnlySpan<byte> Name => "JSCD"u8;

    /// <summary>Whether each frame is a still, which has nothing to do with the one before.</summary>
    public bool AreTrials { get; init; }

    public bool WantsArrivals { get; init; }

    /// <summary>Whether the frames have left the rate, which is then only their mean. Each is announced from there on.</summary>
    public bool IsUneven { get; init; }

    /// <summary>Null until the sender has measured it.</summary>
    public double? RoundTripMs { get; init; }

    public double IntervalTicks => 1000.0 * RtpHeader.TicksPerMs * Rate.Seconds / Rate.Frames;

    /// <summary>A sender that announces has an SSRC whose low half follows from its high one. A receiver then knows to wait for it.</summary>
    public static uint SsrcFor(ushort drawn) => ((uint)drawn << 16) | (ushort)((drawn * 40_503u) + 0x4A53);

    public static bool IsPromisedBy(uint ssrc) => ssrc == SsrcFor((ushort)(ssrc >> 16));
}

internal static class ControlTypes
{
    public const int SenderReport = 200;
    public const int ReceiverReport = 201;
    public const int SourceDescription = 202;
    public const int Goodbye = 203;
    public const int Application = 204;
    public const int TransportFeedback = 205;

    // The kinds of transport feedback.
    public const int Nack = 1;
    public const int Arrivals = 11;

    // An arrival's 16 bits: whether it came, two for ECN, and its age in 1024ths of a second. The top two ages mean none.
    public const int HasArrived = 0x8000;
    public const int AgeMask = 0x1FFF;
    public const int AgeOverRange = 0x1FFE;
    public const double AgeUnitMs = 1000.0 / 1024;
}
