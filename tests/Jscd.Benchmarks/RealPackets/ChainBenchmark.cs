using System.Net;
using System.Text.Json.Nodes;
using Jscd.Rtp.Sockets;

namespace Jscd.Benchmarks.RealPackets;

/// <summary>Send, relay and receive as three processes, at 10% loss and a round trip of 100 ms. They need two idle cores.</summary>
internal sealed class ChainBenchmark
{
    private const string Link = "channel.model=bernoulli channel.loss=0.1 link.delay=50ms";
    private const string Plain = "scheme=plain receiver.conceal=on compare=off";
    private const string Parity =
        "scheme=ulp receiver.conceal=on compare=off source.codeblock=64 source.layers=4 ulp.packets=32 ulp.packet-bytes=1170 feedback.rule=none";

    // The best that we know for packets with no parity: a hole then costs only the rest of one layer of one resolution.
    private const string Hardened = $"{Plain} source.resilience=off source.markers=on source.layers=4";
    private const string Tight = $"{Link} deadline=170ms";

    // RTP, RFC 5371, UDP and IP, on 1,180 bytes of codestream.
    private const double PacketGrowth = 1228 / 1180.0;

    private readonly string _folder;
    private readonly int _pixels;

    public ChainBenchmark(string clip, string folder)
    {
        Jscd.Imaging.Picture[] frames = Footage.Read(clip);
        Footage.Save(frames, folder);
        _folder = folder;
        _pixels = frames[0].Format.Pixels;
        Console.WriteLine("| Way | PSNR, dB | Intact frames | Late | Median latency, ms | Sent again | kB on the wire |");
    }

    /// <summary>Beside a run of the same scenario, on the virtual clock with this machine's costs.</summary>
    /// <param name="costs">From an earlier <c>jscd calibrate</c>, or null to make them now.</param>
    public void AgainstRun(string? costs)
    {
        if (costs is null)
        {
            using var calibrate = Child.Jscd($"calibrate --input {Footage.File} --out costs.conf {Plain} {Link}", _folder);
            _ = calibrate.Output;
        }
        else
        {
            File.Copy(costs, Path.Combine(_folder, "costs.conf"));
        }

        foreach ((string name, string settings) in ((string, string)[])[("rfc5371", Plain), ("ulp", Parity)])
        {
            string scenario = $"costs.conf {settings} {Link} link.rtp=on pipeline.frames-in-flight=32";
            using var run = Child.Jscd($"run {scenario} --input {Footage.File}", _folder);
            Print($"{name}, run", run.Json, (double)run.Json["link"]!["wire_bytes"]!);
            Chain($"{name}, on sockets", scenario);
        }
    }

    /// <summary>With a deadline of five round trips.</summary>
    public void Retransmission() => Chain("retransmission, 500 ms", $"{Plain} {Link} retransmit.rounds=8 deadline=500ms");

    /// <summary>With 170 ms from capture to display, of which the link and the two codecs leave SRT's buffer at most 60.</summary>
    public void Srt()
    {
        foreach (int latencyMs in (int[])[20, 50])
        {
            Chain($"SRT, latency {latencyMs} ms", $"{Hardened} {Tight}", latencyMs);
        }
    }

    /// <summary>With the same deadline, and the bytes that SRT takes for 1 bpp: it sends every lost packet again.</summary>
    public void ForwardCorrection()
    {
        string equal = $"{Tight} sender.rate={25 * _pixels * PacketGrowth / 0.9:0}bit/s";
        Chain("parity", $"{Parity} {equal}");
        Chain("no loss", $"{Plain} source.codeblock=64 source.resilience=off {equal} channel.loss=0");
    }

    private static void Print(string name, JsonNode summary, double wireBytes)
    {
        JsonNode joint = summary["joint"]!;
        Console.WriteLine(
            $"| {name} | {(double?)joint["psnr_db"]:0.00} | {joint["intact_frames"]} of {summary["frames"]!["sent"]} | {summary["frames"]!["late"]} "
                + $"| {(double?)joint["latency_ms"]!["p50"]:0.0} | {(double?)joint["retransmitted"]:P1} | {wireBytes / 1000:0} |"
        );
    }

    private static int FreePort()
    {
        using var port = new UdpPort(new IPEndPoint(IPAddress.Loopback, 0));
        return port.Address.Port;
    }

    // With SRT, the relay lies between its two ends, and the stream goes through them.
    private void Chain(string name, string scenario, int? srtLatencyMs = null)
    {
        (int near, int far) = (FreePort(), FreePort());
        Child? Tunnel(string ends) => srtLatencyMs is null ? null : new Child("srt-live-transmit", $"-q {ends}", _folder);
        string options = $"adapter=127.0.0.1&latency={srtLatencyMs}";
        using var receiver = Child.Jscd($"receive {scenario} --listen 127.0.0.1:0 --original {Footage.File} --idle 10s", _folder);
        string to = receiver.Address;
        using Child? listener = Tunnel($"srt://127.0.0.1:{far}?mode=listener&{options} udp://{to}?adapter=127.0.0.1");
        using var relay = Child.Jscd(
            $"relay {scenario} --listen 127.0.0.1:0 --to {(listener is null ? to : $"127.0.0.1:{far}")} --idle 2s",
            _folder
        );
        to = relay.Address;
        JsonNode received;
        using (Child? caller = Tunnel($"udp://127.0.0.1:{near} srt://{to}?mode=caller&{options}"))
        {
            // SRT's handshake crosses the lossy link too.
            Thread.Sleep(caller is null ? 0 : 1500);
            string payload = scenario.Contains("scheme=ulp", StringComparison.Ordinal) ? "ulp" : "rfc5371";
            using var sender = Child.Jscd(
                $"send {scenario} --input {Footage.File} --payload {payload} --to {(caller is null ? to : $"127.0.0.1:{near}")}",
                _folder
            );
            _ = sender.Json;
            received = receiver.Json;
        }

        listener?.Stop();
        Print(name, received, (double)relay.Json["forward"]!["wire_bytes"]!);
    }
}
