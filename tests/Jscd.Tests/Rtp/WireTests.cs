using System.Buffers.Binary;
using Jscd.Actors;
using Jscd.Core;
using Jscd.Imaging.Video;
using Jscd.Jpeg2000;
using Jscd.Rtp;
using Jscd.Rtp.Control;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Receiving;
using Jscd.Rtp.Sending;
using Jscd.Scenarios;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Plain;
using Jscd.Tests.Support;

namespace Jscd.Tests.RealPackets;

public sealed class WireTests
{
    private static readonly byte[] Control = ControlWriter.Compound(
        7,
        new ReceiverReport(9, 25, -3, 70_000, 11, 12, 13),
        new Nack(9, [65_535, 0, 15, 16, 400]),
        new ArrivalReport(9, 65_534, [1000, null, 0], 99),
        new Announcement(7, new FrameRate(30_000, 1001), 0x7C, 5, 6, 8) { AreTrials = true, RoundTripMs = 1.5 },
        new Goodbye(7)
    );

    [Fact]
    public void A_packet_is_read_past_its_sources_extension_and_padding()
    {
        byte[] packet = Convert.FromHexString("B1E0FFFE0000000AC0FFEE00" + "11111111" + "BEDE000122222222" + "0102" + "000003");

        Assert.True(RtpHeader.TryParse(packet, out RtpHeader header, out ReadOnlySpan<byte> payload));
        Assert.Equal(new RtpHeader(96, true, 0xFFFE, 10, 0xC0FFEE00), header);
        Assert.Equal([1, 2], payload.ToArray());
    }

    [Fact]
    public void RTCP_has_the_standard_bytes_and_reads_back()
    {
        Assert.StartsWith("81C9000700000007" + "0000000919FFFFFD000111700000000B0000000C0000000D" + "81CA", Convert.ToHexString(Control));
        Assert.Contains("81CD00050000000700000009" + "FFFF8001" + "00100000" + "01900000", Convert.ToHexString(Control));

        List<ControlMessage> read = ControlReader.TryParse(Control)!;
        Assert.Equal(new ReceiverReport(9, 25, -3, 70_000, 11, 12, 13), read[0]);
        Assert.Equal([65_535, 0, 15, 16, 400], ((Nack)read[1]).Sequences);
        Assert.Equal([1000, null, 0], ((ArrivalReport)read[2]).AgesMs);
        Assert.Equal(new Announcement(7, new FrameRate(30_000, 1001), 0x7C, 5, 6, 8) { AreTrials = true, RoundTripMs = 1.5 }, read[3]);
        Assert.Equal(new Goodbye(7), read[4]);
    }

    [Fact]
    public void No_fragment_but_the_first_starts_like_a_codestream()
    {
        byte[] codestream = [.. Streams.Codestream];
        int cut = Streams.Payloads[..2].Sum(payload => payload.Length - Fragment.HeaderBytes);
        (codestream[cut], codestream[cut + 1]) = (0xFF, 0x4F);

        byte[][] payloads = Fragmenter.Cut(codestream, 150);

        Assert.DoesNotContain(payloads[1..], payload => payload[Fragment.HeaderBytes..] is [0xFF, 0x4F, ..]);
        Assert.Equal(codestream, new PlainEstimate(payloads).Join().Bytes);
    }

    [Theory]
    [InlineData(1, "0000000000000000000000008100000108" + "00")]
    [InlineData(113, "00000304000600000000000000000800")]
    [InlineData(276, "0800000000000001030400060000000000000000")]
    [InlineData(0, "02000000")]
    [InlineData(101, "")]
    public void Pcapng_gives_the_datagrams_of_each_link_type(int linkType, string linkHeader)
    {
        Timed read = Assert.Single(Streams.FromPcap(Pcapng(linkType, Convert.FromHexString(linkHeader))));

        Assert.Equal(Control, read.Bytes);
        Assert.Equal(1.5, read.AtMs, 1e-9);
    }

    [Fact]
    public Task Damaged_RTCP_is_refused_or_does_no_harm() => Damage.Bytes(Control, bytes =>
        {
            var sender = new OutboundStream(Streams.Settings with { Resends = 1 }, default);
            sender.Wrap(Streams.Payloads[0], isLast: true, 0);
            List<ControlMessage> messages = ControlReader.TryParse(bytes) ?? throw new InvalidInputException("malformed");
            messages.OfType<Nack>().ToList().ForEach(nack => Assert.InRange(sender.Answer(nack, 1).Count, 0, 1));
            messages.OfType<ArrivalReport>().ToList().ForEach(report => Assert.InRange(sender.Arrivals(report).Count, 0, 1));
            messages.OfType<ReceiverReport>().ToList().ForEach(report => sender.Hear(report, 1));
        });

    [Fact]
    public Task A_damaged_pcapng_is_refused_or_read() => Damage.Bytes(Pcapng(101, []), bytes => Streams.FromPcap(bytes));

    [Theory]
    [InlineData("plain")]
    [InlineData("ulp")]
    public Task A_damaged_capture_is_refused_or_decoded(string name)
    {
        Scenario scenario = Scenario.Default.With("scheme", name).With("ulp.packets", "6").With("ulp.work-budget", "0.01");
        IScheme scheme = RunSetup.Of(scenario.With("link.packet-bytes", "150")).Scheme;
        var picture = Streams.Pan(0, 48);
        byte[][] rows = scheme.CreatePacketizer().Pack(scheme.CreateSourceEncoder().Encode(0, picture), Receiver.Joint).Packets!.Packets;
        var sender = new OutboundStream(Streams.Settings, new StreamOrigin(1, 2, 3));
        byte[] Wrap(byte[] row, int place) =>
            sender.Wrap(name == "ulp" ? new UlpHeader(6, picture.Format, place == 0).With(row) : row, place == rows.Length - 1, 0);
        byte[][] datagrams = [sender.Report(0, 0), .. rows.Select(Wrap)];
        return Damage.Bytes(
            Streams.ToPcap(datagrams.Select(bytes => new Timed(0, bytes))),
            bytes =>
            {
                List<InboundFrame> frames = [];
                new Inlet(new InletSettings(), frames.Add).Play(Streams.FromPcap(bytes).OrderBy(datagram => datagram.AtMs));
                foreach (InboundFrame frame in frames.Where(frame => frame.Haul.Payloads.Length > 0 && frame.Format.Pixels < 1 << 16))
                {
                    // A frame's decoders may not throw at all, or one bad packet would end the stream.
                    Assert.Null(
                        Record.Exception(() => Decode(RunSetup.Of(ReceiverScenario.ForPayload(scenario, frame.Rows)).Scheme, frame))
                    );
                }

                _ = frames.Count > 0 ? 0 : throw new InvalidInputException("no stream");
            },
            trials: 600,
            mostMegabytes: 200
        );
    }

    [Fact]
    public void A_packet_goes_again_only_so_often_and_only_in_time()
    {
        var sender = new OutboundStream(Streams.Settings with { Resends = 2, DeadlineMs = 100 }, new StreamOrigin(1, 65_535, 0));
        byte[][] sent = [.. Enumerable.Range(0, 4).Select(_ => sender.Wrap(Streams.Payloads[1], isLast: false, 0))];
        List<byte[]> Ask(double atMs, params ushort[] sequences) => sender.Answer(new Nack(1, sequences), atMs);

        Assert.Equal([sent[1]], Ask(10, 0, 0, 0, 3, 40_000));
        Assert.Equal([sent[1]], Ask(20, 0));
        Assert.Empty(Ask(30, 0));
        Assert.Empty(Ask(101, 1));
        Assert.Equal(2, Ask(50, 65_535, 1, 2).Count);
    }

    [Fact]
    public void A_codestream_with_SOP_markers_loses_only_the_blocks_in_a_hole()
    {
        var options = new Jpeg2000Options { StartOfPacketMarkers = true, BitsPerPixel = 2 };
        int Kept(Jpeg2000Options with)
        {
            byte[][] payloads = Fragmenter.Cut(Jpeg2000Encoder.Encode(Pictures.Small, with), 300);
            var decoder = new PlainSourceDecoder();
            decoder.RecallHeader(payloads[0][Fragment.HeaderBytes..]);
            decoder.Absorb(new PlainEstimate([payloads[1], .. payloads[5..]]));
            return decoder.Render()!.Blocks.Sum(block => block.KeptPasses);
        }

        Assert.True(Kept(options) > 3 * Kept(options with { StartOfPacketMarkers = false }));
    }

    private static void Decode(IScheme scheme, InboundFrame frame)
    {
        using IChannelDecoder channel = scheme.CreateChannelDecoder(new Reception(default, [], null, null, null, frame.Haul.Payloads));
        ISourceDecoder source = scheme.CreateSourceDecoder();
        for (
            Verdict? verdict = null;
            channel.Advance(verdict) is var estimate;
            verdict = new Verdict(default, estimate.Iteration, source.Judge())
        )
        {
            source.Absorb(estimate.Body);
            if (estimate.Final is not null)
            {
                source.Render();
                return;
            }
        }
    }

    // Big-endian, with times in nanoseconds.
    private static byte[] Pcapng(int linkType, byte[] linkHeader)
    {
        static byte[] Word(int value) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value));
        static byte[] Block(int type, byte[] body) =>
            [
                .. Word(type),
                .. Word(12 + ((body.Length + 3) & ~3)),
                .. body,
                .. new byte[-body.Length & 3],
                .. Word(12 + ((body.Length + 3) & ~3)),
            ];
        byte[] frame = [.. linkHeader, .. Streams.ToPcap([new Timed(0, Control)])[(24 + 16 + 14)..]];
        return
        [
            .. Block(0x0A0D0D0A, Convert.FromHexString("1A2B3C4D00010000FFFFFFFFFFFFFFFF")),
            .. Block(1, [.. Word(linkType << 16), .. Word(0), .. Convert.FromHexString("0009000109000000")]),
            .. Block(6, [.. Word(0), .. Word(0), .. Word(1_500_000), .. Word(frame.Length), .. Word(frame.Length), .. frame]),
        ];
    }
}
