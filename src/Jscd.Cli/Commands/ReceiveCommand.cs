using System.CommandLine;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Jscd.Actors.Measurement;
using Jscd.Actors.RealPackets;
using Jscd.Cli.Dashboard;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Imaging.Video;
using Jscd.Rtp.Receiving;
using Jscd.Rtp.Sockets;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Cli.Commands;

internal sealed class ReceiveCommand : ExperimentCommand
{
    private const int RehearsedRows = 24;

    private readonly Option<string> _listen;
    private readonly Option<string> _pcap;
    private readonly Option<string> _original;
    private readonly StreamOptions _stream;
    private readonly Option<string> _idle;

    public ReceiveCommand()
        : base(
            "receive",
            "Decode JPEG 2000 over RTP, from a UDP port or a capture, past any losses.",
            "--listen 127.0.0.1:5004 --video-out received.y4m"
        )
    {
        AddScenarioArguments(hasInput: false);
        _listen = AddOption<string>("--listen", "The address to listen on; port 0 is any free one", "HOST:PORT");
        _pcap = AddOption<string>("--pcap", "Read a pcap or pcapng file instead", "FILE");
        _original = AddOption<string>("--original", "The picture or clip that was sent, so that the meter can give PSNR and SSIM", "PATH");
        _stream = new StreamOptions(this);
        _idle = AddIdleOption();
        AddDashboardOption("Watch the stream in a browser, on this port or a free one");
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        (string? listen, string? pcap, string? videoPath) = (
            parsed.GetValue(_listen),
            parsed.GetValue(_pcap),
            parsed.GetValue(_stream.Video)
        );
        if ((listen is null) == (pcap is null))
        {
            throw new InvalidInputException($"give one of {_listen.Name} and {_pcap.Name}; see jscd receive --help");
        }

        Scenario scenario = ReadScenario(parsed, ReceiverScenario.Defaults);
        RunSetup setup = ReceiverScenario.SetUp(scenario, rows: 0, isLive: pcap is null);
        double? idleMs = Read(parsed, _idle, Quantities.Duration);
        int? dashboardPort = ReadDashboardPort(parsed);
        RunOutput.RequireFree(_stream.Files(parsed), parsed.GetValue(Out), parsed.GetValue(Force));
        using IPacketFeed feed = pcap is null
            ? new PortFeed(Addresses.ToListenOn(_listen.Name, listen!), ReceiverScenario.InletOf(setup), idleMs)
            : new CaptureFeed(pcap, ReceiverScenario.InletOf(setup));
        var port = feed as PortFeed;
        string subject = pcap is null ? $"the stream at {port!.Address}" : Path.GetFileName(pcap);
        using Originals? originals = parsed.GetValue(_original) is { } path ? new Originals(path, terminal.BinaryIn) : null;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using ResultFolder folder = OpenFolder(parsed);
        FrameRate? rate = scenario.Get(Keys.FramesPerSecond) is { } set ? FrameRate.Of(set) : null;
        using ReceivedVideo? video = videoPath is null ? null : new ReceivedVideo(videoPath, rate, terminal, ending.Cancel);
        var hooks = new RunHooks(Traffic: new Traffic());
        await using DashboardServer? dashboard = dashboardPort is null
            ? null
            : await RunDashboard.StartReceiverAsync(dashboardPort.Value, subject, setup, hooks.Traffic!, terminal.Error);
        await using GraphRunner runner = await GraphRunner.StartAsync(setup.Scenario, stop);
        await using CancellationTokenRegistration onEnding = ending.Token.Register(() => port?.Stop());
        if (port is not null)
        {
            await PrepareAsync(runner, scenario, port, isScored: originals is not null, stop);
            await terminal.Error.WriteLineAsync($"Listening on {port.Address}");
        }

        using IEnumerator<InboundFrame> frames = feed.Frames().GetEnumerator();
        if (!await Task.Run(frames.MoveNext, CancellationToken.None))
        {
            stop.ThrowIfCancellationRequested();
            throw PacketText.NoStream(feed.Counts, pcap);
        }

        InboundFrame first = frames.Current;
        setup = first.Rows == 0 ? setup : ReceiverScenario.SetUp(scenario, first.Rows, isLive: pcap is null);
        setup = originals is null ? setup : setup with { Input = originals.KindFor(first.Format) };
        feed.ReserveMs = Arrivals.ReserveMs(setup, first);
        var arrivals = new Arrivals(setup, feed, first, (place, format) => originals?.At(place, format));
        using var files = new RunFiles(setup.Description, folder, parsed.GetValue(_stream.Trace));
        void Show(MeasuredFrame frame)
        {
            frame = files.Add(frame);
            dashboard?.Show(frame);
            video?.Add(frame.Joint.Shown, frame.Ticket.IntervalMs);
        }

        try
        {
            await runner.ReceiveAsync(setup, frames, arrivals, hooks, Show, ending.Token);
        }
        finally
        {
            port?.Dispose();
            if (files.Finish() is { } result)
            {
                result.Summary.Rtp = feed.Counts;
                result.Summary.Link = Arrivals.LinkOf(feed.Counts);
                RunOutput.Save(result, files.Worst, subject, folder);
                files.FinishTrace();
                video?.Finish();
                RunOutput.Print(result, folder, _stream.ForResults(parsed, terminal), parsed.GetValue(Json));
            }
        }

        if (video?.Fault is { } fault)
        {
            throw fault;
        }
    }

    // Either payload may come, so each gets half the time.
    private static async Task PrepareAsync(GraphRunner runner, Scenario scenario, PortFeed port, bool isScored, CancellationToken stop)
    {
        // One thread waits for each next frame, and the pool is slow to make up for it.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + 2), completions);
        double warmUpMs = scenario.Get(RtpKeys.WarmUp);
        foreach (int rows in warmUpMs == 0 ? [] : (int[])[0, RehearsedRows])
        {
            using var enough = CancellationTokenSource.CreateLinkedTokenSource(stop, port.Heard);
            enough.CancelAfter(TimeSpan.FromMilliseconds(warmUpMs / 2));
            if (!enough.IsCancellationRequested)
            {
                await runner.WarmUpReceiverAsync(scenario, rows, isScored, enough.Token);
            }
        }
    }
}
