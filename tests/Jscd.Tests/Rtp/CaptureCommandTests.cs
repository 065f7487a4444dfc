using System.Net;
using System.Text.Json.Nodes;
using Jscd.Imaging;
using Jscd.Rtp;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Sending;
using Jscd.Rtp.Sockets;
using Jscd.Tests.Support;
using Jscd.Tests.Video;

namespace Jscd.Tests.RealPackets;

public sealed class CaptureCommandTests : PacketScratch
{
    [Theory]
    [InlineData("rfc5371", "scheme=plain link.packet-bytes=300")]
    [InlineData("ulp", "scheme=ulp ulp.packets=12 ulp.packet-bytes=400 ulp.work-budget=0.05")]
    public async Task A_capture_with_holes_decodes_as_a_run_with_the_same_holes(string payload, string settings)
    {
        string clip = PanClip(6);
        string pattern = Write("lost.txt", "3 5");
        JsonNode run = await Run(clip, $"{settings} compare=off receiver.conceal=on channel.model=pattern channel.pattern={pattern}");
        JsonNode sent = (await Command("send", settings, "--input", clip, "--pcap", PathOf("all.pcap"), "--payload", payload)).Json;
        int place = 0;
        bool Survives(Timed datagram)
        {
            bool isPacket = RtpHeader.TryParse(datagram.Bytes, out RtpHeader header, out _);
            bool isLost = isPacket && place is 3 or 5;
            place =
                !isPacket ? place
                : header.Marker ? 0
                : place + 1;
            return !isLost;
        }

        string holed = Write("holed.pcap", Streams.ToPcap(Streams.FromPcap(File.ReadAllBytes(PathOf("all.pcap"))).Where(Survives)));
        JsonNode received = (await Command("receive", "ulp.work-budget=0.05", "--pcap", holed, "--original", clip)).Json;

        Assert.Equal(run.Digest(), received.Digest());
        Assert.Equal(run.Number("joint.psnr_db"), received.Number("joint.psnr_db"));
        Assert.Equal((sent.Number("packets"), 12), (received.Number("link.packets"), received.Number("link.lost")));
        Assert.Null(received.At("channel.loss"));
    }

    [Fact]
    public async Task A_receiver_that_joins_late_is_scored_against_the_right_frames()
    {
        string clip = PanClip(20, side: 64);
        await Command("send", "source.bpp=4", "--input", clip, "--pcap", PathOf("all.pcap"));
        Timed[] all = Streams.FromPcap(File.ReadAllBytes(PathOf("all.pcap")));
        string late = Write("late.pcap", Streams.ToPcap(all.Where(datagram => datagram.AtMs > all[0].AtMs + 180)));

        JsonNode received = (await Command("receive", "", "--pcap", late, "--original", clip)).Json;

        Assert.Equal(15, received.Number("joint.intact_frames"));
        Assert.InRange(received.Number("joint.psnr_p5_db"), 40, 99);
    }

    [Fact]
    public async Task A_change_of_size_and_of_payload_keeps_one_video_and_needs_no_original()
    {
        IEnumerable<byte[][]> frames = ((int[])[64, 64, 96, 96]).Select(side => Fragmenter.Cut(Streams.Encode(Streams.Pan(0, side)), 300));
        await Command("send", "ulp.packets=8", "--input", PanClip(3), "--pcap", PathOf("ulp.pcap"), "--payload", "ulp");
        Timed[] first = [.. Streams.Foreign(frames, new StreamOrigin(1, 2, 3), ticksEach: 3003)];
        Timed[] second = Streams.FromPcap(File.ReadAllBytes(PathOf("ulp.pcap")));
        string both = Write("both.pcap", Streams.ToPcap([.. first, .. second]));

        JsonNode received = (await Command("receive", "", "--pcap", both, "--video-out", PathOf("shown.y4m"))).Json;

        Assert.Equal((7, 7, 2), (received.Number("frames.sent"), received.Number("joint.intact_frames"), received.Number("rtp.streams")));
        Assert.Null(received.At("joint.psnr_db"));
        Assert.StartsWith("YUV4MPEG2 W64 H64 F30000:1001", File.ReadLines(PathOf("shown.y4m")).First());
        using var video = Clips.Open(File.ReadAllBytes(PathOf("shown.y4m")));
        Assert.Equal(7, video.ReadAll().Count);
    }

    [SkippableFact]
    public async Task Another_encoders_tiles_are_decoded_past_holes_and_concealed()
    {
        Picture[] frames = [.. Enumerable.Range(0, 4).Select(frame => Streams.Pan(frame))];
        byte[][] Packets(Picture frame)
        {
            Needs.Run("opj_compress", "-i", Write("frame.pgm", frame), "-o", PathOf("frame.j2k"), "-r", "4", "-t", "64,64", "-n", "4");
            return Fragmenter.Cut(File.ReadAllBytes(PathOf("frame.j2k")), 200);
        }

        IEnumerable<Timed> all = Streams.Foreign(frames.Select(Packets), new StreamOrigin(1, 0, 0));
        string holed = Write(
            "holed.pcap",
            Streams.ToPcap(all.Where((packet, place) => packet.AtMs < Streams.IntervalMs || place % 7 != 0))
        );
        async Task<JsonNode> Receive(string conceal) =>
            (await Command("receive", $"receiver.conceal={conceal}", "--pcap", holed, "--original", Clip(frames))).Json;

        (JsonNode bare, JsonNode concealed) = (await Receive("off"), await Receive("on"));

        Assert.Equal((4, 1), (bare.Number("frames.delivered"), bare.Number("joint.intact_frames")));
        Assert.True(concealed.Number("joint.pooled_psnr_db") > bare.Number("joint.pooled_psnr_db") + 3, $"{concealed}\n{bare}");
    }

    [SkippableTheory]
    [InlineData("plain")]
    [InlineData("sop")]
    public async Task GStreamers_captures_decode_whole(string kind)
    {
        JsonNode received = (await Command("receive", "", "--pcap", Needs.Shared($"rtp/gst-camera-{kind}-8frames.pcap"))).Json;

        Assert.Equal((8, 8, 0), (received.Number("frames.sent"), received.Number("joint.intact_frames"), received.Number("link.lost")));
    }

    [SkippableFact]
    public async Task A_frame_whose_main_header_is_lost_is_decoded_under_the_one_before()
    {
        string whole = Needs.Shared("rtp/gst-camera-plain-8frames.pcap");
        Timed[] all = Streams.FromPcap(File.ReadAllBytes(whole));
        IEnumerable<Timed> laterHeaders = all.Where(packet => Piece.TryParse(packet.Bytes.AsSpan(RtpHeader.Bytes))!.IsFirst).Skip(1);
        JsonNode headless = (await Command("receive", "", "--pcap", Write("headless.pcap", Streams.ToPcap(all.Except(laterHeaders))))).Json;
        Assert.Equal((8, 7), (headless.Number("frames.delivered"), headless.Number("link.lost")));
        Assert.Equal((await Command("receive", "", "--pcap", whole)).Json.Digest(), headless.Digest());
    }

    // Never regenerate this file: a new version of the payload gets a file of its own.
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public async Task A_stored_stream_of_the_ulp_payloads_version_1_decodes_to_its_digest(int lostRows)
    {
        string stored = Path.Combine(Needs.ProjectRoot, "tests", "Jscd.Tests", "Fixtures", "ulp-payload-1", "stream.pcap");
        bool IsLost(Timed datagram) =>
            RtpHeader.TryParse(datagram.Bytes, out _, out ReadOnlySpan<byte> payload) && payload[UlpHeader.Bytes + 1] < lostRows;
        string capture = Write("stored.pcap", Streams.ToPcap(Streams.FromPcap(File.ReadAllBytes(stored)).Where(one => !IsLost(one))));
        JsonNode received = (await Command("receive", "", "--pcap", capture)).Json;
        Assert.Equal((3, 9 * lostRows), (received.Number("joint.intact_frames"), received.Number("link.lost")));
        Assert.Equal("56f52088ffce6021477a3a9000caeba733d2603f8019d6646f99bae2b8a13c53", received.Digest());
    }

    [Fact]
    public async Task Bad_input_gets_one_line()
    {
        using var taken = new UdpPort(new IPEndPoint(IPAddress.Loopback, 0));
        byte[] radio = Streams.ToPcap([new Timed(0, [1])]);
        radio[20] = 127;

        (await Command("receive", "", "--listen", $"{taken.Address}")).AssertRefused("the port is in use");
        (await Command("relay", "", "--listen", $"{taken.Address}", "--to", $"{taken.Address}")).AssertRefused("which is itself");
        (await Command("relay", "channel.model=awgn", "--listen", "0", "--to", $"{taken.Address}")).AssertRefused("adds no noise");
        (await Command("receive", "", "--pcap", Write("radio.pcap", radio))).AssertRefused("link type 127");
        (await Command("receive", "", "--pcap", Write("none.pcap", Streams.ToPcap([new Timed(0, [1])])))).AssertRefused(
            "no JPEG 2000 stream"
        );
        (await Command("receive", "", "--pcap", Write("text.pcap", "text"))).AssertRefused("not a pcap or pcapng file");
        (await Command("receive", "")).AssertRefused("give one of --listen and --pcap");
        (await Command("send", "", "--to", "127.0.0.1")).AssertRefused("must be HOST:PORT");
        (await Command("send", "sender.adapt=on", "--pcap", PathOf("new.pcap"))).AssertRefused("needs --to");
        (await Command("run", "sender.adapt=on")).AssertRefused("needs a scheme that sends packets");
    }
}
