using Jscd.Actors.Graph;
using Jscd.Clusters.Hosting;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Rtp.Captures;
using Jscd.Rtp.Control;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Receiving;
using Jscd.Rtp.Sending;
using Jscd.Scenarios.Input;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.RealPackets;

/// <summary>One picture's packets, over and over and with losses, which take a receiver through all the code that a stream will need.</summary>
/// <param name="sender">Makes the packets.</param>
/// <param name="rows">Of its matrices, or 0 for RFC 5371.</param>
/// <param name="picture">Is encoded once.</param>
internal sealed class RehearsalFeed(IScheme sender, int rows, Picture picture) : IPacketFeed
{
    // Frames take these by turns, so that some are whole, some are mended by parity, and some are concealed.
    private static readonly double[] Losses = [0, 0.1, 0.3];

    public InletCounts Counts { get; } = new();

    public double ReserveMs { get; set; }

    public IEnumerable<InboundFrame> Frames()
    {
        byte[][] payloads = sender
            .CreatePacketizer()
            .Pack(sender.CreateSourceEncoder().Encode(0, picture), Receiver.Joint)
            .Packets!.Packets;
        if (rows > 0)
        {
            payloads = UlpHeader.Prefix(payloads, rows, picture.Format);
        }

        var settings = new OutboundSettings(rows > 0 ? PayloadKind.Ulp : PayloadKind.Rfc5371, picture.Format, new FrameRate(25, 1));
        var stream = new OutboundStream(settings, StreamOrigin.Draw(announces: true));
        Queue<InboundFrame> released = [];
        var inlet = new Inlet(new InletSettings { CaptureTime = CaptureTime.Arrival }, released.Enqueue, answer: (_, _) => { });
        void Take(byte[] datagram) => inlet.Take(datagram, PcapWriter.Destination, Monotonic.NowMs, NtpTime.UnixNowMs);

        var random = new Random(1);
        foreach (SourceFrame frame in WarmUp.Frames(picture, asClip: true))
        {
            foreach ((int place, byte[] payload) in payloads.Index())
            {
                byte[] packet = stream.Wrap(payload, place == payloads.Length - 1, 0);
                if (random.NextDouble() >= Losses[frame.Frame % Losses.Length])
                {
                    Take(packet);
                }
            }

            stream.Finish(frame.Frame);
            Take(stream.Report(0, NtpTime.UnixNowMs));
            inlet.Advance(Monotonic.NowMs);
            while (released.TryDequeue(out InboundFrame? next))
            {
                yield return next;
            }
        }
    }

    public Task<Haul> AskAsync(InboundFrame frame, int[] missing, IReadOnlySet<byte[]> given, double cutOffMs) =>
        throw new InvalidOperationException("a rehearsal has no sender to ask");

    public void Dispose() { }
}
