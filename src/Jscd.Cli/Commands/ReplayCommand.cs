using System.CommandLine;
using Jscd.Actors;
using Jscd.Actors.Captures;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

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
            "The picture or clip that was sent, or builtin, so that the meter can give PSNR and SSIM",
            "PATH"
        );
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        string path = parsed.GetRequiredValue(_file);
        var capture = new Capture(path);
        Scenario scenario = WithSettings(capture.Scenario.With(Keys.Frames.Name, "all"), parsed, Set);
        RunSetup setup = capture.SetUp(scenario);
        int frames = scenario.Get(Keys.Frames) ?? capture.Frames;
        if (frames > capture.Frames)
        {
            throw new InvalidInputException($"input.frames is {frames}, but the capture holds {capture.Frames}");
        }

        using InputFrames? original = parsed.GetValue(_original) is { } input
            ? new InputFrames(OriginalScenario(input, frames), standardInput: terminal.BinaryIn, stillFrames: frames)
            : null;
        if (original is not null && original.First.Format != capture.Format)
        {
            throw new InvalidInputException($"--original is {original.First.Format}, but the capture's frames are {capture.Format}");
        }

        setup = original is null ? setup : setup with { Input = InputKind.Of(original.First, original.IsStill) };
        IEnumerable<CapturedArrival> arrivals = capture.ReadFrames(setup.Receivers.Length).Take(frames);
        if (capture.IsFirstFormat)
        {
            Serilog.Log.Information("the capture has format 1, so it is timed as it was made; docs/corrections.md has the keys");
            arrivals = arrivals.Select(arrival => arrival with { IsTrial = original?.IsStill ?? false });
        }

        string? hashOnScreen = null;
        MeasuredFrame WithRecordedHash(MeasuredFrame frame)
        {
            // A still's lost frame is scored as mid-grey, but the digest of format 1 has the picture before it.
            hashOnScreen = frame.Score.Joint.IsShown || !capture.IsFirstFormat ? frame.Score.Hash : hashOnScreen ?? frame.Score.Hash;
            return frame with { Score = frame.Score with { Hash = hashOnScreen } };
        }

        using IEnumerator<SourceFrame>? originals = original?.Frames().GetEnumerator();
        Picture? OriginalOf(int frame) =>
            originals is null ? null
            : originals.MoveNext() ? originals.Current.Picture
            : throw new InvalidInputException($"--original has only {frame} frames, and the capture has more");
        using ResultFolder folder = OpenFolder(parsed);
        await using GraphRunner runner = await GraphRunner.StartAsync(scenario, stop);
        using var files = new RunFiles(setup.Description, folder, tracePath: null);
        await terminal.WithProgressAsync("Replaying", report =>
            runner.ReplayAsync(
                setup,
                arrivals,
                capture.Format,
                OriginalOf,
                frame => report((files.Add(WithRecordedHash(frame)).Score.Frame + 1.0) / frames),
                stop
            )
        );
        RunResult result = files.Finish()!;
        RunOutput.Save(result, files.Worst, $"a replay of {Path.GetFileName(path)}", folder);
        RunOutput.Print(result, folder, terminal, parsed.GetValue(Json));
    }

    // No capture is of a set of stills. The built-in clip goes on for as long as it is asked to.
    private static Scenario OriginalScenario(string path, int frames)
    {
        Scenario scenario = Scenario.Default.With(Keys.InputPath.Name, path).With(SourceKeys.Folder.Name, "clip");
        return scenario.Get(Keys.InputPath) == Keys.BuiltInClip ? scenario.With(Keys.Frames.Name, $"{frames}") : scenario;
    }
}
