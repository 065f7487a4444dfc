using System.CommandLine;
using Jscd.Actors;
using Jscd.Scenarios;

namespace Jscd.Cli.Commands;

/// <summary>A command that runs the graph, and saves its results in a folder.</summary>
internal abstract class ExperimentCommand : JscdCommand
{
    private Argument<string>? _scenario;
    private Option<string>? _input;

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
    protected void AddScenarioArguments()
    {
        _scenario = AddArgument("scenario", "A HOCON file, or the name of a built-in one", isOptional: true);
        _input = AddOption<string>("--input", "A picture, a folder of them, a clip, or - for Y4M on standard input", "PATH");
    }

    protected Scenario ReadScenario(ParseResult parsed)
    {
        Scenario scenario = WithSettings(parsed.GetValue(_scenario!) is { } file ? Scenario.Load(file) : Scenario.Default, parsed, Set);
        return parsed.GetValue(_input!) is { } input ? scenario.With(Keys.InputPath.Name, input) : scenario;
    }
}
