using System.Net;
using System.Net.Sockets;
using Jscd.Imaging;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Sending;

namespace Jscd.Rtp;

/// <summary>Describes a stream in SDP.</summary>
internal static class SessionDescription
{
    public static string Of(OutboundSettings stream, IPEndPoint to, bool hasControl)
    {
        (PayloadKind kind, PictureFormat format) = (stream.Kind, stream.Format);
        int type = Piece.TypeOf(kind);
        bool isSix = to.AddressFamily == AddressFamily.InterNetworkV6;
        bool takesNacks = hasControl && stream.Resends > 0;
        string?[] lines =
        [
            "v=0",
            $"o=- 0 0 IN {(isSix ? "IP6 ::1" : "IP4 127.0.0.1")}",
            "s=jscd",
            $"c=IN {(isSix ? "IP6" : "IP4")} {to.Address}",
            "t=0 0",
            $"m=video {to.Port} RTP/{(takesNacks ? "AVPF" : "AVP")} {type}",
            $"a=rtpmap:{type} {(kind == PayloadKind.Ulp ? "x-jscd-ulp" : "jpeg2000")}/{1000 * RtpHeader.TicksPerMs}",
            $"a=fmtp:{type} sampling={SamplingOf(format)};width={format.Width};height={format.Height}",
            FormattableString.Invariant($"a=framerate:{(double)stream.Rate.Frames / stream.Rate.Seconds:0.###}"),
            hasControl ? "a=rtcp-mux" : null,
            takesNacks ? $"a=rtcp-fb:{type} nack" : null,
        ];
        return string.Concat(lines.OfType<string>().Select(line => $"{line}\r\n"));
    }

    private static string SamplingOf(PictureFormat format) =>
        format.Chroma switch
        {
            Chroma.YCbCr420 => "YCbCr-4:2:0",
            Chroma.YCbCr422 => "YCbCr-4:2:2",
            Chroma.YCbCr444 => "YCbCr-4:4:4",
            _ => format.Channels == 1 ? "GRAYSCALE" : "RGB",
        };
}
