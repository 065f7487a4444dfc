using System.CommandLine;
using Jscd.Actors;
using Jscd.Actors.Captures;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Cli.Output;
using Jscd.Core;

namespace Jscd.Cli.Commands;

internal sealed class RunCommand : ExperimentCommand
{
    private readonly Option<string> _capture;

    public RunCommand()
        : base(
            "run",
            "Send frames through the graph. With no arguments it sends a built-in picture.",
            "--input photo.png --set channel.ebn0-db=4.3 --set input.frames=20"
        )
    {
        AddScenarioArguments();
        _capture = AddOption<string>("--capture", "Save what the channel delivered, for jscd replay", "FILE");
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        Scenario scenario = ReadScenario(parsed);
        if (scenario.Get(Keys.Vary).Length > 0)
        {
            Serilog.Log.Warning("this scenario varies keys, which only jscd sweep does; run sends one point");
        }

        var input = InputFrames.Of(scenario);
        var setup = LinkSetup.Of(scenario);
        string? capturePath = parsed.GetValue(_capture);
        if (!parsed.GetValue(Force) && capturePath is { Length: > 0 } && new FileInfo(capturePath) is { Exists: true, Length: > 0 })
        {
            throw new InvalidInputException($"'{capturePath}' exists; choose another --capture, or add --force to replace it");
        }

        using var folder = ResultFolder.ForRun(parsed.GetValue(Out), parsed.GetValue(Force));
        using CaptureWriter? capture = capturePath is null ? null : new CaptureWriter(capturePath, setup, input.Picture.Format);
        await using var runner = new GraphRunner(scenario);
        RunResult result = await terminal.WithProgressAsync("Sending", report =>
            runner.RunAsync(
                setup,
                input.From(0),
                capture is null ? null : capture.Add,
                frame => report((frame.Frame + 1.0) / input.Count),
                stop
            )
        );
        capture?.Finish();
        string picture = scenario.Get(Keys.InputPath);
        RunOutput.Publish(
            result,
            picture == Keys.BuiltInPicture ? "the built-in picture" : Path.GetFileName(picture),
            folder,
            terminal,
            parsed.GetValue(Json)
        );
    }
}
