using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Jscd.Actors;
using Jscd.Actors.Relaying;
using Jscd.Cli;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Rtp.Sending;
using Jscd.Rtp.Sockets;
using Jscd.Scenarios;
using Jscd.Tests.Clusters;
using Jscd.Tests.Support;
using Jscd.Tests.Video;

namespace Jscd.Tests.RealPackets;

public sealed class LoopbackTests : PacketScratch
{
    private const string Listening = "Listening on ";
    private const int Frames = 4;

    [Fact]
    public async Task Send_relay_and_receive_show_the_pictures_of_a_run()
    {
        const string Settings =
            "scheme=plain link.packet-bytes=300 channel.model=gilbert-elliott channel.gemodel.r=60 link.delay=5ms receiver.conceal=on";
        string clip = PanClip(15);
        JsonNode run = await Run(clip, $"{Settings} compare=off");

        (_, JsonNode received) = await Chain(clip, Settings);

        Assert.InRange(run.Number("link.lost"), 5, 60);
        Assert.Equal((run.Digest(), run.Number("link.lost")), (received.Digest(), received.Number("link.lost")));
    }

    [Fact]
    public async Task Requests_and_reports_cross_the_relay_to_the_sender()
    {
        const string Settings =
            "link.packet-bytes=200 channel.model=bernoulli channel.loss=0.15 link.delay=40ms retransmit.rounds=16 sender.adapt=on";

        (JsonNode sent, JsonNode received) = await Chain(PanClip(15), Settings);

        Assert.InRange(sent.Number("round_trip_ms"), 79, double.MaxValue);
        Assert.InRange(received.Number("rtp.resent"), 1, sent.Number("resent_packets"));
        Assert.Equal(15, received.Number("frames.sent"));
    }

    [Fact]
    public async Task A_relay_carries_any_datagrams_both_ways_and_follows_its_slider()
    {
        using UdpPort near = new(new IPEndPoint(IPAddress.Loopback, 0)),
            far = new(new IPEndPoint(IPAddress.Loopback, 0));
        using var stop = new CancellationTokenSource();
        (Task<Outcome> relay, Func<string, Task<string>> says) = Begin(["relay", "--to", $"{far.Address}", "--dashboard"], stop.Token);
        SocketAddress front = IPEndPoint.Parse(await says(Listening)).Serialize();
        static byte[] Next(UdpPort port) =>
            port.TryReceive(Wait.Limit.TotalMilliseconds, out ReadOnlySpan<byte> datagram) ? datagram.ToArray() : [];
        using var browser = new HttpClient { BaseAddress = new Uri(await says("Dashboard: ")) };

        near.Send([1, 2, 3], front);
        Assert.Equal([1, 2, 3], Next(far));
        (await browser.PostAsJsonAsync("conditions", new { loss = 1 })).EnsureSuccessStatusCode();
        near.Send([4], front);
        far.Send([5], far.From);
        Assert.Equal([5], Next(near));
        using var events = new StreamReader(await browser.GetStreamAsync("events"));
        await ReadUntilAsync(events, "\"packets\":2");

        await stop.CancelAsync();
        JsonNode summary = JsonNode.Parse((await relay).Out)!;
        Assert.Equal((2, 1, 1), (summary.Number("forward.packets"), summary.Number("forward.lost"), summary.Number("back.delivered")));
    }

    [Fact]
    public void A_relays_link_has_the_rate_the_queue_and_the_delay_that_are_set()
    {
        Scenario scenario = Scenario
            .Default.With("scheme", "plain")
            .With("link.rate", "8Mbit/s")
            .With("link.queue", "3")
            .With("link.delay", "20ms");
        var leg = new RelayLeg(RunSetup.Of(scenario), seed: 1, controls: null);
        double[] arrivalMs = new double[2];

        double?[] arrivalsMs =
        [
            .. Enumerable.Range(0, 4).Select(_ => leg.Take(new byte[972], 0, arrivalMs) == 1 ? arrivalMs[0] : (double?)null),
        ];

        Assert.Equal([21, 22, 23, null], arrivalsMs);
    }

    [Fact]
    public void A_relays_link_follows_a_trace_and_a_schedule()
    {
        Scenario scenario = Scenario
            .Default.With("scheme", "plain")
            .With("link.trace", Write("link.trace", "30\n100"))
            .With("channel.schedule", Write("loss.csv", "time_ms,loss\n0,0\n200,1\n300,0"));
        var leg = new RelayLeg(RunSetup.Of(scenario), seed: 1, controls: null);
        double[] arrivalMs = new double[2];
        double? Cross(double atMs) => leg.Take(new byte[1472], atMs, arrivalMs) == 1 ? arrivalMs[0] : null;
        Assert.Equal([30, 100, null, 330], ((double[])[1, 2, 210, 310]).Select(Cross));
    }

    [Fact]
    public void A_relay_loses_the_count_of_each_matrix_that_its_schedule_gives()
    {
        Scenario scenario = Scenario
            .Default.With("scheme", "ulp")
            .With("ulp.packets", "10")
            .With("channel.model", "fixed-loss")
            .With("channel.lost-packets", "1")
            .With("channel.schedule", Write("lost.csv", "time_ms,lost_packets\n40,4\n80,0\n120,10"));
        var leg = new RelayLeg(RunSetup.Of(scenario), seed: 1, controls: null);
        byte[][] matrix = [.. Enumerable.Repeat(new byte[100], 10)];

        IEnumerable<int> lost = Streams
            .Foreign(Enumerable.Repeat(matrix, 4), new StreamOrigin(1, 0, 0))
            .Chunk(matrix.Length)
            .Select(frame => frame.Count(packet => leg.Take(packet.Bytes, packet.AtMs, new double[2]) == 0));

        Assert.Equal([1, 4, 0, 10], lost);
    }

    [Fact]
    public async Task A_receiver_among_junk_outlives_a_restart_and_ends_when_idle()
    {
        (Task<Outcome> receiver, Func<string, Task<string>> says) = Begin(
            ["receive", "--idle", "3s", "--set", "rtp.warm-up=600ms"],
            CancellationToken.None
        );
        SocketAddress to = IPEndPoint.Parse(await says(Listening)).Serialize();
        using var port = new UdpPort(new IPEndPoint(IPAddress.Loopback, 0));
        Timed[] sent = [.. Streams.Foreign(3, new StreamOrigin(1, 65_530, 0)), .. Streams.Foreign(2, new StreamOrigin(2, 9, 77))];
        foreach (Timed packet in sent)
        {
            port.Send(packet.Bytes, to);
            port.Send([1, 2, 3], to);
        }

        JsonNode received = (await receiver).Json;
        Assert.Equal(
            (5, 2, sent.Length),
            (received.Number("joint.intact_frames"), received.Number("rtp.streams"), received.Number("rtp.malformed"))
        );
    }

    [SkippableTheory]
    [InlineData("GRAYSCALE", "gray8")]
    [InlineData("RGB", "xrgb")]
    [InlineData("YCbCr-4:2:0", "i420")]
    public async Task GStreamer_and_we_take_each_others_streams_bit_for_bit(string sampling, string raw)
    {
        Picture picture = raw switch
        {
            "gray8" => Streams.Pan(0, 96),
            "xrgb" => Clips.Rgb(96, 96),
            _ => Clips.Frame(96, 96, Chroma.YCbCr420),
        };
        string input = raw == "xrgb" ? Write("still.png", picture) : Clip([.. Enumerable.Repeat(picture, Frames)]);
        byte[] planes = Clips.SampleBytes(picture);
        Write(
            "frame.raw",
            raw == "xrgb"
                ?
                [
                    .. Enumerable
                        .Range(0, 96 * 96)
                        .SelectMany(at => ((int[])[0, 1, 2]).Select(plane => planes[(plane * 96 * 96) + at]).Prepend<byte>(0)),
                ]
                : planes
        );

        // Theirs is lossless.
        using var stop = new CancellationTokenSource();
        (Task<Outcome> receiver, Func<string, Task<string>> says) = Begin(
            ["receive", "--original", input, "--set", "rtp.warm-up=0", "--dashboard"],
            stop.Token
        );
        int port = IPEndPoint.Parse(await says(Listening)).Port;
        using (
            Peer sender = GStreamer(
                $"multifilesrc location=frame.raw num-buffers={Frames} ! rawvideoparse width=96 height=96 format={raw} framerate=25/1 ! openjpegenc "
                    + $"! jpeg2000parse ! rtpj2kpay mtu=1200 ! udpsink host=127.0.0.1 bind-address=127.0.0.1 port={port}"
            )
        )
        {
            await sender.EndAsync();
        }

        using var browser = new HttpClient { BaseAddress = new Uri(await says("Dashboard: ")) };
        using var events = new StreamReader(await browser.GetStreamAsync("events"));
        await ReadUntilAsync(events, $"\"delivered\":{Frames}");
        await stop.CancelAsync();
        JsonNode received = JsonNode.Parse((await receiver).Out)!;
        Assert.Equal(
            (Frames, Frames, 100),
            (received.Number("frames.sent"), received.Number("joint.intact_frames"), received.Number("joint.psnr_db"))
        );

        string caps = $"application/x-rtp,media=video,clock-rate=90000,encoding-name=JPEG2000,payload=96,sampling={sampling}";
        using Peer theirs = GStreamer(
            $"udpsrc address=127.0.0.1 port={port} caps={caps} ! rtpjitterbuffer ! rtpj2kdepay ! multifilesink location=%d.j2k"
        );
        await theirs.SaysAsync("New clock");
        _ = (
            await Command(
                "send",
                $"input.frames={Frames} source.bpp=4 rtp.warm-up=0",
                "--input",
                input,
                "--to",
                $"{port}",
                "--sdp",
                PathOf("s.sdp")
            )
        ).Json;
        byte[] expected = Jpeg2000Encoder.Encode(picture, new Jpeg2000Options { BitsPerPixel = 4 });
        var last = new FileInfo(PathOf($"{Frames - 1}.j2k"));
        await Wait.Until(() => File.Exists(last.FullName) && new FileInfo(last.FullName).Length >= expected.Length, () => theirs.Text);
        Assert.All(Enumerable.Range(0, Frames), frame => Assert.Equal(expected, File.ReadAllBytes(PathOf($"{frame}.j2k"))));
        Assert.Contains($"a=fmtp:96 sampling={sampling};width=96;height=96", File.ReadAllLines(PathOf("s.sdp")));
    }

    private static async Task ReadUntilAsync(StreamReader events, string text)
    {
        using var patience = new CancellationTokenSource(Wait.Limit);
        while (!(await events.ReadLineAsync(patience.Token))!.Contains(text, StringComparison.Ordinal)) { }
    }

    private Peer GStreamer(string pipeline) =>
        new(new ProcessStartInfo(Needs.GStreamer, pipeline.Split(' ')) { WorkingDirectory = PathOf("") });

    // A command in this process, and a way to wait for the rest of a line that it says.
    private (Task<Outcome> Outcome, Func<string, Task<string>> Says) Begin(string[] arguments, CancellationToken stop)
    {
        var errors = new SharedText();
        Task<Outcome> outcome = Task.Run(
            () => Jscd([.. arguments, "--listen", "127.0.0.1:0", "--out", NewPath(), "--json"], null, null, errors, stop),
            CancellationToken.None
        );
        async Task<string> SaysAsync(string start)
        {
            string? Rest() =>
                errors.ToString().Split('\n')[..^1].Select(line => line.Split(start)).FirstOrDefault(parts => parts.Length > 1)?[1].Trim();
            await Wait.Until(() => Rest() is not null || outcome.IsCompleted, errors.ToString);
            return Rest() ?? throw new InvalidOperationException(errors.ToString());
        }

        return (outcome, SaysAsync);
    }

    private async Task<(JsonNode Sent, JsonNode Received)> Chain(string clip, string settings)
    {
        Peer Start(params string[] arguments) =>
            new(OwnProgram.With([.. arguments, "--out", NewPath(), "--json", .. Set($"{settings} rtp.warm-up=0")]));
        using Peer receiver = Start("receive", "--listen", "127.0.0.1:0", "--idle", "60s");
        using Peer relay = Start("relay", "--listen", "127.0.0.1:0", "--to", await receiver.SaysAsync(Listening));
        using Peer sender = Start("send", "--input", clip, "--to", await relay.SaysAsync(Listening));
        return (JsonNode.Parse(await sender.EndAsync())!, JsonNode.Parse(await receiver.EndAsync())!);
    }

    /// <summary>Can be read while it is written.</summary>
    private sealed class SharedText : StringWriter
    {
        private readonly Lock _lock = new();

        public override void Write(char value) => Write($"{value}");

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void Write(string? value)
        {
            lock (_lock)
            {
                base.Write(value);
            }
        }

        public override Task WriteLineAsync(string? value)
        {
            Write($"{value}\n");
            return Task.CompletedTask;
        }

        public override string ToString()
        {
            lock (_lock)
            {
                return base.ToString();
            }
        }
    }
}
