using System.Net;
using Jscd.Clusters.Hosting;
using Jscd.Rtp.Sockets;

namespace Jscd.Benchmarks.RealPackets;

/// <summary>Whether a relay keeps up with 20,000 packets a second, and how well it meets its delay, from socket to socket.</summary>
internal static class RelayBenchmark
{
    private const int PacketsPerMs = 20;
    private const int Packets = 5000 * PacketsPerMs;
    private const double DelayMs = 20;

    public static void Run(string folder)
    {
        using var port = new UdpPort(new IPEndPoint(IPAddress.Loopback, 0));
        using var relay = Child.Jscd($"relay --listen 127.0.0.1:0 --to {port.Address} --idle 1s link.delay={DelayMs}ms", folder);
        SocketAddress front = IPEndPoint.Parse(relay.Address).Serialize();
        List<double> delaysMs = new(Packets);
        var sink = new Thread(() =>
        {
            while (delaysMs.Count < Packets && port.TryReceive(2000, out ReadOnlySpan<byte> datagram))
            {
                delaysMs.Add(Monotonic.NowMs - BitConverter.ToDouble(datagram));
            }
        });
        sink.Start();
        byte[] packet = new byte[1200];
        double startMs = Monotonic.NowMs;
        for (int sent = 0; sent < Packets; Thread.Sleep(1))
        {
            for (; sent < Math.Min(Packets, (Monotonic.NowMs - startMs) * PacketsPerMs); sent++)
            {
                BitConverter.TryWriteBytes(packet, Monotonic.NowMs);
                port.Send(packet, front);
            }
        }

        double seconds = (Monotonic.NowMs - startMs) / 1000;
        sink.Join();
        delaysMs.Sort();
        Console.WriteLine($"A relay with a delay of {DelayMs} ms, at {Packets / seconds:0} packets of {packet.Length} bytes a second");
        Console.WriteLine($"{Packets} were sent, the relay took {relay.Json["forward"]!["packets"]}, and {delaysMs.Count} came.");
        Console.WriteLine(
            $"Delay: {delaysMs[delaysMs.Count / 2]:0.00} ms at the median, and {delaysMs[delaysMs.Count * 99 / 100]:0.00} ms at the 99th percentile."
        );
    }
}
