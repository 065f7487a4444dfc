using System.Security.Cryptography;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Rtp.Control;
using Jscd.Rtp.Payloads;

namespace Jscd.Rtp.Sending;

/// <summary>What a stream carries, and what its sender will do for a receiver.</summary>
internal sealed record OutboundSettings(PayloadKind Kind, PictureFormat Format, FrameRate Rate)
{
    public bool AreTrials { get; init; }

    /// <summary>How often one packet may be sent again.</summary>
    public int Resends { get; init; }

    /// <summary>From a frame's capture, after which none of it is.</summary>
    public double? DeadlineMs { get; init; }

    public bool WantsArrivals { get; init; }
}

/// <summary>Where a stream's numbers start. They are random, so that a receiver can tell a restart from the stream before it.</summary>
internal readonly record struct StreamOrigin(uint Ssrc, ushort Sequence, uint Timestamp)
{
    public static StreamOrigin Draw(bool announces)
    {
        static uint Word() => BitConverter.ToUInt32(RandomNumberGenerator.GetBytes(sizeof(uint)));
        uint ssrc = Announcement.SsrcFor((ushort)Word());
        return new StreamOrigin(announces ? ssrc : ssrc ^ 1, (ushort)Word(), Word());
    }
}
