using System.CommandLine;
using Jscd.Actors;
using Jscd.Actors.Captures;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Imaging;

namespace Jscd.Cli.Commands;

internal sealed class ReplayCommand : ExperimentCommand
{
    private readonly Argument<string> _file;
    private readonly Option<string> _original;

    public ReplayCommand()
        : base(
            "replay",
            "Decode a capture again, without the original, and with other decoder settings if wanted.",
            "link.capture --set feedback.rule=additive"
        )
    {
        _file = AddArgument("file", "A file from jscd run --capture");
        _original = AddOption<string>(
            "--original",
            "The picture that was sent, or builtin, so that the meter can give PSNR and SSIM",
            "PATH"
        );
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        string path = parsed.GetRequiredValue(_file);
        var capture = new Capture(path);
        Scenario scenario = WithSettings(capture.Scenario.With(Keys.Frames.Name, "all"), parsed, Set);
        LinkSetup setup = capture.SetUp(scenario);
        int frames = scenario.Get(Keys.Frames) ?? capture.Frames;
        if (frames > capture.Frames)
        {
            throw new InvalidInputException($"input.frames is {frames}, but the capture holds {capture.Frames}");
        }

        Picture? original = parsed.GetValue(_original) is { } picture ? InputFrames.Read(picture) : null;
        if (original is not null && original.Format != capture.Format)
        {
            throw new InvalidInputException($"--original is {original.Format}, but the capture's frames are {capture.Format}");
        }

        using var folder = ResultFolder.ForRun(parsed.GetValue(Out), parsed.GetValue(Force));
        await using var runner = new GraphRunner(scenario);
        RunResult result = await terminal.WithProgressAsync("Replaying", report =>
            runner.ReplayAsync(
                setup,
                capture.ReadFrames(setup.Receivers.Length).Take(frames),
                capture.Format,
                original,
                frame => report((frame.Frame + 1.0) / frames),
                stop
            )
        );
        RunOutput.Publish(result, $"a replay of {Path.GetFileName(path)}", folder, terminal, parsed.GetValue(Json));
    }
}
