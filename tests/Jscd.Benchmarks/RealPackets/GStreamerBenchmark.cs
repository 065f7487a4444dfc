using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Rtp;
using Jscd.Rtp.Captures;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Sockets;
using Jscd.Schemes.Plain;

namespace Jscd.Benchmarks.RealPackets;

/// <summary>Three receivers on the same packets: a clip's luma, coded by OpenJPEG at 1 bpp, sent by GStreamer, and thinned out.</summary>
internal sealed partial class GStreamerBenchmark(Picture[] frames, string folder)
{
    private const int IntervalMs = 40;
    private const string Caps = "application/x-rtp,media=video,clock-rate=90000,encoding-name=JPEG2000,payload=96,sampling=GRAYSCALE";

    public static void Run(string clip, string folder) =>
        new GStreamerBenchmark(
            [.. Footage.Read(clip).Select(frame => new Picture(frame.Format.PlaneFormat(0), [frame.GetPlane(0).ToArray()]))],
            folder
        ).Run();

    [GeneratedRegex(@"chain .*? pts: 0:(\d+):([\d.]+)")]
    private static partial Regex ShownAt();

    private void Run()
    {
        Footage.Save(frames, folder);
        List<(int Frame, byte[] Packet)> sent = Capture();
        Console.WriteLine($"Mean PSNR in dB of {frames.Length} frames of {frames[0].Format}, in {sent.Count} of GStreamer's packets");
        Console.WriteLine("| Lost | GStreamer | opj_decompress -allow-partial | receive, unconcealed | receive | Frames out |");
        foreach (double loss in (double[])[0.05, 0.1])
        {
            var random = new SplitMix(1);
            (int Frame, byte[] Packet)[] came = [.. sent.Where(_ => random.NextShare() >= loss)];
            using (FileStream file = File.Create(PathOf("lossy.pcap")))
            {
                var writer = new PcapWriter(file);
                Array.ForEach(came, packet => writer.Write(packet.Frame * IntervalMs, packet.Packet));
            }

            using var bare = Child.Jscd($"receive --pcap lossy.pcap --original {Footage.File} receiver.conceal=off", folder);
            using var ours = Child.Jscd($"receive --pcap lossy.pcap --original {Footage.File}", folder);
            Console.WriteLine(
                $"| {1 - ((double)came.Length / sent.Count):P1} | {Score(ByGStreamer()):0.00} | {Score(ByOpenJpeg(came)):0.00} "
                    + $"| {(double)bare.Json["joint"]!["psnr_db"]!:0.00} | {(double)ours.Json["joint"]!["psnr_db"]!:0.00} | {ours.Json["frames"]!["sent"]} |"
            );
        }
    }

    private string PathOf(string name) => Path.Combine(folder, name);

    private List<(int Frame, byte[] Packet)> Capture()
    {
        foreach ((int number, Picture frame) in frames.Index())
        {
            PictureFile.Write(frame, PathOf("frame.pgm"));
            Child.Run("opj_compress", $"-i frame.pgm -o {number}.j2k -r {frame.BitDepth}", folder);
        }

        using var port = new UdpPort(new IPEndPoint(IPAddress.Loopback, 0));
        using var sender = new Child(
            "gst-launch-1.0",
            "imagesequencesrc location=%d.j2k framerate=25/1 ! jpeg2000parse ! rtpj2kpay mtu=1200 "
                + $"! udpsink host=127.0.0.1 bind-address=127.0.0.1 port={port.Address.Port}",
            folder
        );
        List<(int, byte[])> packets = [];
        for (int frame = 0; frame < frames.Length && port.TryReceive(30_000, out ReadOnlySpan<byte> datagram);)
        {
            packets.Add((frame, datagram.ToArray()));
            frame += RtpHeader.TryParse(datagram, out RtpHeader header, out _) && header.Marker ? 1 : 0;
        }

        return packets;
    }

    // A frame that is not shown counts as the one before.
    private double Score(Dictionary<int, Picture> shown)
    {
        Picture screen = Picture.MidGrey(frames[0].Format);
        return frames.Select((frame, number) => PictureQuality.PsnrDb(frame, screen = shown.GetValueOrDefault(number) ?? screen)).Average();
    }

    // Up to the first hole, and under the last main header if its own is lost.
    private Dictionary<int, Picture> ByOpenJpeg((int Frame, byte[] Packet)[] came)
    {
        Dictionary<int, Picture> shown = [];
        byte[][] header = [];
        foreach (IGrouping<int, byte[]> frame in came.GroupBy(packet => packet.Frame, packet => packet.Packet[RtpHeader.Bytes..]))
        {
            header = Piece.TryParse(frame.First())!.IsFirst ? [frame.First()] : header;
            (byte[] bytes, bool[] isLost) = new PlainEstimate([.. header, .. frame]).Join();
            File.WriteAllBytes(PathOf("part.j2k"), [.. bytes.TakeWhile((_, at) => !isLost[at])]);
            File.Delete(PathOf("part.pgm"));
            Child.Run("opj_decompress", "-i part.j2k -o part.pgm -allow-partial", folder);
            if (File.Exists(PathOf("part.pgm")))
            {
                shown[frame.Key] = PictureFile.Read(PathOf("part.pgm"));
            }
        }

        return shown;
    }

    // Its pictures are placed by their times. One whose end was lost may bear the next frame's, so each counts as the likelier of the two.
    private Dictionary<int, Picture> ByGStreamer()
    {
        string log = Child.Run(
            "gst-launch-1.0",
            $"-v filesrc location=lossy.pcap ! pcapparse ts-offset=0 caps={Caps} ! rtpj2kdepay ! jpeg2000parse ! avdec_jpeg2000 "
                + "! identity silent=false ! filesink location=shown.raw",
            folder
        );
        PictureFormat format = frames[0].Format;
        Dictionary<int, Picture> shown = [];
        foreach ((Match time, byte[] samples) in ShownAt().Matches(log).Zip(File.ReadAllBytes(PathOf("shown.raw")).Chunk(format.Pixels)))
        {
            double Part(int group) => double.Parse(time.Groups[group].Value, CultureInfo.InvariantCulture);
            int frame = (int)Math.Round(((60 * Part(1)) + Part(2)) * 1000 / IntervalMs);
            var picture = new Picture(format, [Array.ConvertAll(samples, sample => (ushort)sample)]);
            int[] places =
            [
                .. ((int[])[frame, frame - 1]).Where(place => place >= 0 && place < frames.Length && !shown.ContainsKey(place)),
            ];
            if (places.Length > 0)
            {
                shown[places.MaxBy(place => PictureQuality.PsnrDb(frames[place], picture))] = picture;
            }
        }

        return shown;
    }
}
