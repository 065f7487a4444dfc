using System.Net;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Jpeg2000;
using Jscd.Rtp;
using Jscd.Rtp.Captures;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Receiving;
using Jscd.Rtp.Sending;
using Jscd.Tests.Support;

namespace Jscd.Tests.RealPackets;

/// <summary>A datagram, and when it comes.</summary>
internal sealed record Timed(double AtMs, byte[] Bytes);

internal static class Streams
{
    public const double IntervalMs = 40;

    public static IPEndPoint Source { get; } = new(IPAddress.Loopback, 5006);

    public static byte[] Codestream { get; } = Encode(Pan(0, 64));

    /// <summary>The main header and three more.</summary>
    public static byte[][] Payloads { get; } = Fragmenter.Cut(Codestream, 150);

    public static Picture Pan(int frame, int side = 128) => Pictures.Crop(Pictures.Camera, 160 + (2 * frame), 80 + frame, side, side);

    public static byte[] Encode(Picture picture) => Jpeg2000Encoder.Encode(picture, new Jpeg2000Options());

    public static OutboundSettings Settings => new(PayloadKind.Rfc5371, Pan(0, 64).Format, new FrameRate(25, 1));

    /// <summary>As another sender makes them, with no RTCP.</summary>
    public static IEnumerable<Timed> Foreign(IEnumerable<byte[][]> frames, StreamOrigin origin, uint ticksEach = 3600, double startMs = 0)
    {
        ushort sequence = origin.Sequence;
        foreach ((int frame, byte[][] payloads) in frames.Index())
        {
            foreach ((int place, byte[] payload) in payloads.Index())
            {
                var header = new RtpHeader(
                    96,
                    place == payloads.Length - 1,
                    sequence++,
                    origin.Timestamp + (uint)(frame * ticksEach),
                    origin.Ssrc
                );
                yield return new Timed(startMs + (frame * IntervalMs) + (0.01 * place), header.With(payload));
            }
        }
    }

    public static Timed[] Foreign(int frames, StreamOrigin origin, uint ticksEach = 3600, double startMs = 0) =>
        [.. Foreign(Enumerable.Repeat(Payloads, frames), origin, ticksEach, startMs)];

    public static void Play(this Inlet inlet, IEnumerable<Timed> datagrams)
    {
        double nowMs = 0;
        foreach (Timed datagram in datagrams)
        {
            while (inlet.NextMs < datagram.AtMs)
            {
                inlet.Advance(nowMs = Math.Max(nowMs, inlet.NextMs));
            }

            inlet.Take(datagram.Bytes, Source, nowMs = datagram.AtMs, datagram.AtMs);
            inlet.Advance(nowMs);
        }

        inlet.Close(nowMs);
    }

    public static byte[] ToPcap(IEnumerable<Timed> datagrams)
    {
        using var file = new MemoryStream();
        var writer = new PcapWriter(file);
        foreach (Timed datagram in datagrams)
        {
            writer.Write(datagram.AtMs, datagram.Bytes);
        }

        return file.ToArray();
    }

    public static Timed[] FromPcap(byte[] file) =>
        [
            .. new PcapReader(new MemoryStream(file), _ => { })
                .Datagrams()
                .Select(datagram => new Timed(datagram.UnixMs, datagram.Bytes.ToArray())),
        ];
}
