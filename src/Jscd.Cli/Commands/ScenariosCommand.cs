using System.CommandLine;
using Jscd.Core;
using Jscd.Scenarios;

namespace Jscd.Cli.Commands;

internal sealed class ScenariosCommand : JscdCommand
{
    private readonly Argument<string> _name;

    public ScenariosCommand()
        : base("scenarios", "List the built-in scenarios, or print one to start from.", "live-lte > mine.conf") =>
        _name = AddArgument("name", "The one to print; reference has every key", isOptional: true);

    public override Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        string[] names = [.. BuiltIn.ScenarioNames];
        int width = names.Max(name => name.Length) + 2;
        terminal.Out.Write(
            parsed.GetValue(_name) switch
            {
                null => string.Concat(names.Select(name => $"{name.PadRight(width)}{FirstComment(name)}\n")),
                var name when names.Contains(name) => BuiltIn.ScenarioText(name),
                var name => throw new InvalidInputException(
                    $"no built-in scenario is named '{name}'; there are {string.Join(", ", names)}"
                ),
            }
        );
        return Task.CompletedTask;
    }

    private static string FirstComment(string name) => BuiltIn.ScenarioText(name).Split('\n')[0].TrimStart('#', ' ');
}
