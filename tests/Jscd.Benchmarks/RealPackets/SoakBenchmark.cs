using System.Net;
using System.Text.Json.Nodes;
using Jscd.Imaging;
using Jscd.Rtp;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Sockets;

namespace Jscd.Benchmarks.RealPackets;

/// <summary>Whether the three commands' memory stays flat over 10,000 small frames, with losses, requests and junk.</summary>
internal static class SoakBenchmark
{
    private const int Frames = 10_000;
    private const int Rate = 200;
    private const int Side = 64;
    private const int Samples = 10;
    private const string Scenario =
        "link.packet-bytes=200 channel.model=bernoulli channel.loss=0.05 link.duplicate=0.01 link.delay=10ms retransmit.rounds=1 deadline=200ms";

    public static void Run(string folder)
    {
        ushort[] samples = [.. Enumerable.Range(0, Side * (Side + 100)).Select(at => (ushort)((at % Side * (at / Side) / 8) & 0xFF))];
        var format = new PictureFormat(Side, Side, 1, 8);
        Picture Frame(int number) => new(format, [samples.AsSpan(number % 100 * Side, format.Pixels).ToArray()]);
        Footage.Save([.. Enumerable.Range(0, Frames).Select(Frame)], folder);

        using var receiver = Child.Jscd($"receive {Scenario} --listen 127.0.0.1:0 --idle 5s", folder);
        string address = receiver.Address;
        using var relay = Child.Jscd($"relay {Scenario} --listen 127.0.0.1:0 --to {address} --idle 2s", folder);
        using var sender = Child.Jscd($"send {Scenario} input.fps={Rate} --input {Footage.File} --to {relay.Address}", folder);

        using var port = new UdpPort(new IPEndPoint(IPAddress.Loopback, 0));
        SocketAddress to = IPEndPoint.Parse(address).Serialize();
        var random = new Random(1);
        Console.WriteLine("| Seconds | send, MB | relay, MB | receive, MB |");
        long startMs = Environment.TickCount64;
        for (int sample = 1; sender.Megabytes is { } megabytes; sample++)
        {
            Console.WriteLine(
                $"| {(Environment.TickCount64 - startMs) / 1000} | {megabytes:0} | {relay.Megabytes:0} | {receiver.Megabytes:0} |"
            );
            for (long untilMs = startMs + (sample * 1000L * Frames / Rate / Samples); Environment.TickCount64 < untilMs; Thread.Sleep(1))
            {
                port.Send(Junk(random), to);
            }
        }

        JsonNode received = receiver.Json;
        Console.WriteLine($"Frames: {received["frames"]!.ToJsonString()}");
        Console.WriteLine($"Datagrams: {received["rtp"]!.ToJsonString()}");
    }

    // Noise of any size, or a well-formed packet from one of many strangers.
    private static byte[] Junk(Random random)
    {
        byte[] noise = new byte[random.Next(100) == 0 ? 9000 : random.Next(2, 1400)];
        random.NextBytes(noise);
        var stranger = new RtpHeader(96, false, (ushort)random.Next(), (uint)random.Next(), (uint)random.Next(500));
        return random.Next(2) == 0 ? noise : stranger.With(Fragment.Of(noise, 1, noise.Length, MainHeaderPart.None));
    }
}
