using System.CommandLine;
using Jscd.Actors;
using Jscd.Cli.Output;
using Jscd.Imaging.Video;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Cli.Commands;

/// <summary>A command that runs the graph, and saves its results in a folder.</summary>
internal abstract class ExperimentCommand : JscdCommand
{
    private Argument<string>? _scenario;
    private Option<string>? _input;
    private Option<string>? _dashboard;

    protected ExperimentCommand(string name, string job, string example)
        : base(name, job, example)
    {
        Set = AddOption<string[]>("--set", "Change one scenario key; may be repeated", "KEY=VALUE");
        Out = AddOption<string>("--out", "The folder for the results, in place of one under runs/", "DIR");
        Json = AddOption<bool>("--json", "Print JSON in place of the table");
        Force = AddOption<bool>("--force", "Replace earlier results");
    }

    protected Option<string[]> Set { get; }

    protected Option<string> Out { get; }

    protected Option<bool> Json { get; }

    protected Option<bool> Force { get; }

    /// <summary>Adds SCENARIO and <c>--input</c>, for <see cref="ReadScenario"/>.</summary>
    protected void AddScenarioArguments(bool hasInput = true)
    {
        _scenario = AddArgument("scenario", "A HOCON file, or the name of a built-in one", isOptional: true);
        _input = hasInput
            ? AddOption<string>("--input", "A picture, a folder of them, a clip, or - for Y4M on standard input", "PATH")
            : null;
    }

    /// <summary>Adds <c>--dashboard</c>, for <see cref="ReadDashboardPort"/>.</summary>
    protected void AddDashboardOption(string description)
    {
        _dashboard = AddOption<string>("--dashboard", description, "PORT");
        _dashboard.Arity = ArgumentArity.ZeroOrOne;
    }

    /// <returns>Null if there is to be none, and 0 for any free port.</returns>
    protected int? ReadDashboardPort(ParseResult parsed) =>
        parsed.GetResult(_dashboard!) is null ? null : Read(parsed, _dashboard!, ValueKinds.Whole(0, ushort.MaxValue)) ?? 0;

    protected Scenario ReadScenario(ParseResult parsed, Scenario? defaults = null)
    {
        defaults ??= Scenario.Default;
        Scenario scenario = WithSettings(parsed.GetValue(_scenario!) is { } file ? Scenario.Load(file, defaults) : defaults, parsed, Set);
        return _input is not null && parsed.GetValue(_input) is { } input ? scenario.With(Keys.InputPath.Name, input) : scenario;
    }

    protected ResultFolder OpenFolder(ParseResult parsed) => ResultFolder.ForRun(parsed.GetValue(Out), parsed.GetValue(Force));

    /// <summary>A pipe may never give its first frame. Any other input is read, so that even a run that is stopped at once has a result.</summary>
    protected static Task<InputFrames> OpenInputAsync(Scenario scenario, Terminal terminal, int? stillFrames, CancellationToken stop) =>
        Task.Run(() => new InputFrames(scenario, standardInput: terminal.BinaryIn, stillFrames: stillFrames), CancellationToken.None)
            .WaitAsync(scenario.Get(Keys.InputPath) == FrameSource.StandardInputPath ? stop : CancellationToken.None);

    protected Option<string> AddIdleOption() =>
        AddOption<string>("--idle", "End after this long with no packet, as in 2s; the first gets 10s more", "DURATION");
}
