using System.CommandLine;
using System.CommandLine.Help;
using Jscd.Cli.Commands;
using Jscd.Core;
using Serilog;

namespace Jscd.Cli;

/// <summary>Parses the command line, runs the command, and turns each way that it can end into an exit code.</summary>
internal static class App
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    private static readonly TimeSpan SetupPatience = TimeSpan.FromSeconds(2);

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken stop)
    {
        var logging = new LoggingOptions();

        // A short run would notice the making of the other commands.
        JscdCommand[] commands = args is ["run", ..] ? [new RunCommand()] : AllCommands();
        var root = new RootCommand("Sends pictures over emulated lossy links, with joint source-channel decoding.")
        {
            logging.Level,
            logging.Json,
        };
        Array.ForEach(commands, root.Subcommands.Add);

        // A file name may start with '@', so that does not name a file of arguments.
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is not HelpAction)
            {
                RequireUnderstood(parsed);
            }

            if (parsed.Action is not null || parsed.CommandResult.Command is not JscdCommand command)
            {
                return await parsed.InvokeAsync(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error }, stop);
            }

            if (parsed.Tokens.Any(token => StandardOutput.IsNamed(token.Value)))
            {
                terminal = terminal with { Out = terminal.Error };
            }

            logging.Start(parsed, terminal.Error);
            LongSetup.Watch(new SetupWatcher(logging.ProgressLines(parsed, terminal.Error), SetupPatience, stop));
            await command.ExecuteAsync(parsed, terminal, stop);
            stop.ThrowIfCancellationRequested();
            return Done;
        }
        catch (Exception error)
        {
            Exception cause = error is AggregateException ? error.GetBaseException() : error;
            Log.Debug(cause, "The command ended early");
            (string message, int exitCode) = cause switch
            {
                InvalidInputException => (cause.Message, BadInput),
                OperationCanceledException => ("interrupted; any results so far are kept", Interrupted),
                _ => (cause.Message, Failed),
            };
            await terminal.Error.WriteLineAsync(
                $"jscd: {string.Concat(message.Select(character => char.IsControl(character) ? ' ' : character))}"
            );
            return exitCode;
        }
    }

    private static JscdCommand[] AllCommands() =>
        [
            new RunCommand(),
            new ReplayCommand(),
            new SendCommand(),
            new ReceiveCommand(),
            new RelayCommand(),
            new SweepCommand(),
            new ReproduceCommand(),
            new NodeCommand(),
            new ThroughputCommand(),
            new CalibrateCommand(),
            new TrainCommand(),
            new BerCommand(),
            new CodeCommand(),
            new ModesCommand(),
            new EncodeCommand(),
            new DecodeCommand(),
            new ScenariosCommand(),
        ];

    private static void RequireUnderstood(ParseResult parsed)
    {
        // The parser would take a mistyped option for a file name.
        string? unknown = parsed
            .CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>()
            .SelectMany(argument => argument.Tokens.Select(token => token.Value))
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal))
            ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        string? problem =
            unknown is not null ? $"unknown command, option or argument '{unknown}'"
            : parsed.Errors is [var error, ..] ? error.Message.TrimEnd('.')
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(
                $"{problem}; see jscd {(parsed.CommandResult.Command is JscdCommand command ? $"{command.Name} " : "")}--help"
            );
        }
    }
}
