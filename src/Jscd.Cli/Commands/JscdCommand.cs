using System.CommandLine;
using Jscd.Actors;
using Jscd.Core;
using Jscd.Scenarios;

namespace Jscd.Cli.Commands;

/// <summary>A subcommand. It reports failure by throwing, and <see cref="App"/> picks the exit code.</summary>
internal abstract class JscdCommand(string name, string job, string example) : Command(name, $"{job}\nExample: jscd {name} {example}")
{
    public abstract Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop);

    /// <summary>Reads an option with the same rules and messages as a scenario key.</summary>
    protected static T? Read<T>(ParseResult parsed, Option<string> option, ValueKind<T> kind)
        where T : struct => parsed.GetValue(option) is { } text ? kind.Parse(option.Name, text) : null;

    protected static Scenario WithSettings(Scenario scenario, ParseResult parsed, Option<string[]> set) =>
        (parsed.GetValue(set) ?? [])
            .Select(setting => SplitSetting(set, setting))
            .Aggregate(scenario, (sofar, setting) => sofar.With(setting.Key, setting.Value));

    protected static (string Key, string Value) SplitSetting(Option option, string setting) =>
        setting.Split('=', 2) is [var key, var value]
            ? (key.Trim(), value is ['"', .. var quoted, '"'] ? quoted : value)
            : throw new InvalidInputException($"{option.Name} takes KEY=VALUE, not '{setting}'");

    public static Scenario WithKeyOptions(
        Scenario scenario,
        ParseResult parsed,
        IEnumerable<(Option<string> Option, ScenarioKey Key)> options
    ) =>
        options.Aggregate(scenario, (sofar, pair) =>
            parsed.GetValue(pair.Option) is { } text ? sofar.With(pair.Key.Name, pair.Key.Accept(text, null, pair.Option.Name)) : sofar
        );

    /// <summary>An option that is short for setting a key.</summary>
    protected (Option<string> Option, ScenarioKey Key) AddKeyOption<T>(string flag, ScenarioKey<T> key, string valueName) =>
        (AddOption<string>(flag, $"Sets {key.Name}: {key.Kind.Expected} [default: {Scenario.Default[key.Name]}]", valueName), key);

    protected Option<T> AddOption<T>(string flag, string description, string? valueName = null)
    {
        var option = new Option<T>(flag) { Description = description, HelpName = valueName };
        Options.Add(option);
        return option;
    }

    protected Argument<string> AddArgument(string argumentName, string description, bool isOptional = false)
    {
        var argument = new Argument<string>(argumentName)
        {
            Description = description,
            Arity = isOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        Arguments.Add(argument);
        return argument;
    }
}
