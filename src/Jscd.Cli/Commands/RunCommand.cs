using System.CommandLine;
using Jscd.Actors;
using Jscd.Actors.Captures;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Jscd.Cli.Dashboard;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Imaging.Video;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Cli.Commands;

internal sealed class RunCommand : ExperimentCommand
{
    private readonly Option<string> _capture;
    private readonly StreamOptions _stream;
    private readonly ClusterOptions _cluster;

    public RunCommand()
        : base(
            "run",
            "Send frames through the graph. With no arguments it sends a built-in picture.",
            "--input photo.png --set channel.ebn0-db=4.3 --set input.frames=20"
        )
    {
        AddScenarioArguments();
        _capture = AddOption<string>("--capture", "Save what the channel delivered, for jscd replay", "FILE");
        _stream = new StreamOptions(this);
        AddDashboardOption("Watch and steer the run in a browser, on this port or a free one; a still picture repeats until Ctrl-C");
        _cluster = new ClusterOptions(this, ClusterOptions.Nodes, ClusterOptions.Cluster);
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        Scenario scenario = _cluster.Apply(ReadScenario(parsed), parsed);
        if (scenario.Get(Keys.Vary).Length > 0)
        {
            Serilog.Log.Warning("this scenario varies keys, which only jscd sweep does; run sends one point");
        }

        var setup = RunSetup.Of(scenario);
        (string? capturePath, string? tracePath) = (parsed.GetValue(_capture), parsed.GetValue(_stream.Trace));
        string? videoPath = parsed.GetValue(_stream.Video);
        RunOutput.RequireFree([capturePath, .. _stream.Files(parsed)], parsed.GetValue(Out), parsed.GetValue(Force));
        int? port = ReadDashboardPort(parsed);
        using InputFrames input = await OpenInputAsync(scenario, terminal, stillFrames: port is null ? 1 : null, stop);
        if (capturePath is not null && setup.Retransmits)
        {
            throw new InvalidInputException($"{_capture.Name} needs retransmit.rounds = 0, since a replay has no sender to ask");
        }

        if (input.Names is not null && (capturePath ?? videoPath) is not null)
        {
            string option = capturePath is null ? _stream.Video.Name : _capture.Name;
            throw new InvalidInputException($"{option} holds frames of one format, so it does not take a set of stills");
        }

        setup = setup.For(input);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using ResultFolder folder = OpenFolder(parsed);
        using CaptureWriter? capture = capturePath is null ? null : new CaptureWriter(capturePath, setup, input.First.Format);
        using VideoOutput? video = videoPath is null ? null : new VideoOutput(videoPath, input, terminal, ending.Cancel);
        await using Venue venue = await Venue.OpenAsync(scenario, stop);
        GraphRunner runner = venue.Runner;
        await runner.WarmUpAsync(setup, input.First, stop);
        using var files = new RunFiles(setup.Description, folder, tracePath);
        var hooks = new RunHooks(capture is null ? null : capture.Add, port is null ? null : new LiveControls(), new Traffic())
        {
            Still = input.IsStill ? input.First : null,
            NeedsPictures = video is not null,
        };
        await using DashboardServer? dashboard = port is null
            ? null
            : await RunDashboard.StartAsync(port.Value, SubjectOf(scenario), setup, hooks, terminal.Error);
        try
        {
            await terminal.WithProgressAsync("Sending", report => runner.RunAsync(
                    setup,
                    input.Frames(),
                    hooks,
                    frame =>
                    {
                        frame = files.Add(frame);
                        dashboard?.Show(frame);
                        video?.Add(frame.Joint.Shown);
                        report((frame.Score.Frame + 1.0) / input.Count ?? 0);
                    },
                    ending.Token
                ));
        }
        finally
        {
            // However the run ends, the frames that it finished are kept.
            if (files.Finish(runner.LatestCluster) is { } result)
            {
                RunOutput.Save(result, files.Worst, SubjectOf(scenario), folder);
                files.FinishTrace();
                capture?.Finish();
                video?.Finish();
                RunOutput.Print(result, folder, _stream.ForResults(parsed, terminal), parsed.GetValue(Json));
            }
        }

        if (video?.Fault is { } fault)
        {
            throw fault;
        }
    }

    private static string SubjectOf(Scenario scenario) =>
        scenario.Get(Keys.InputPath) switch
        {
            Keys.BuiltInPicture => "the built-in picture",
            Keys.BuiltInClip => "the built-in clip (Big Buck Bunny, (c) 2008 Blender Foundation, CC BY 3.0)",
            FrameSource.StandardInputPath => "standard input",
            var path => Path.GetFileName(Path.TrimEndingDirectorySeparator(path)),
        };
}
