using System.Text.Json.Nodes;
using Jscd.Rtp;
using Jscd.Rtp.Control;
using Jscd.Rtp.Receiving;
using Jscd.Rtp.Sending;
using Jscd.Tests.Support;

namespace Jscd.Tests.RealPackets;

/// <summary>A clip whose frames come unevenly is sent at its own timestamps, and still counted frame by frame.</summary>
public sealed class UnevenStreamTests : PacketScratch
{
    private static readonly double[] DueMs = [0, 40, 80, 85, 90, 400, 410, 700, 740, 745, 785];

    [Theory]
    [InlineData("", "")]
    [InlineData("3 4", "")]
    [InlineData("0 5 9", "")]
    [InlineData("", "4 5 8")]
    [InlineData("5", "5")]
    [InlineData("5", "6")]
    public void Each_frame_keeps_its_number_and_time_whatever_frames_and_announcements_are_lost(string lostFrames, string unannounced)
    {
        static int[] Numbers(string list) => Array.ConvertAll(list.Split(' ', StringSplitOptions.RemoveEmptyEntries), int.Parse);
        var sender = new OutboundStream(Streams.Settings, new StreamOrigin(Announcement.SsrcFor(5), 65_530, uint.MaxValue - 9000));
        int[] all = [.. Enumerable.Range(0, DueMs.Length - 1)];
        List<Timed> sent = [new(0, sender.Report(0, 0))];
        foreach (int frame in all)
        {
            double nowMs = DueMs[frame];
            int last = Streams.Payloads.Length - 1;
            Timed[] packets =
            [
                .. Streams.Payloads.Select((payload, place) => new Timed(nowMs, sender.Wrap(payload, place == last, nowMs))),
            ];
            sent.AddRange(Numbers(lostFrames).Contains(frame) ? [] : packets);
            sender.Finish(frame, DueMs[frame + 1]);
            bool isHeard = sender.IsUneven && !Numbers(unannounced).Contains(frame + 1);
            sent.AddRange(isHeard ? [new Timed(nowMs, sender.Report(nowMs, nowMs))] : []);
        }

        List<InboundFrame> frames = [];
        new Inlet(new InletSettings(), frames.Add, answer: (_, _) => { }).Play(sent);

        Assert.Equal(all, frames.Select(frame => frame.Number));
        InboundFrame[] heard = [.. frames.Where(frame => frame.Haul.Payloads.Length > 0)];
        Assert.Equal(all.Except(Numbers(lostFrames)), heard.Select(frame => frame.Number));
        Assert.All(heard, frame => Assert.Equal(DueMs[frame.Number], frame.DueMs, 0.02));
    }

    [SkippableFact]
    public async Task Send_stamps_each_frame_with_its_own_time_and_receive_scores_it_against_the_right_original()
    {
        string clip = Needs.Shared("faults/mixed.mp4");
        await Command("send", "source.bpp=6", "--input", clip, "--pcap", PathOf("a.pcap"));
        List<uint> stamps = [];
        foreach (Timed datagram in Streams.FromPcap(File.ReadAllBytes(PathOf("a.pcap"))))
        {
            stamps.AddRange(RtpHeader.TryParse(datagram.Bytes, out RtpHeader header, out _) && header.Marker ? [header.Timestamp] : []);
        }

        Assert.Equal(
            [
                .. Enumerable.Range(0, 13).Select(frame => 6000u * (uint)frame),
                .. Enumerable.Range(9, 7).Select(tenth => 9000u * (uint)tenth),
            ],
            stamps.Select(stamp => stamp - stamps[0])
        );
        JsonNode received = (await Command("receive", "", "--pcap", PathOf("a.pcap"), "--original", clip)).Json;
        JsonNode run = await Run(clip, "scheme=plain source.bpp=6 channel.loss=0 compare=off");
        Assert.Equal((20, run.Number("joint.psnr_db")), (received.Number("frames.sent"), received.Number("joint.psnr_db")));
    }
}
