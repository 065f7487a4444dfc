using System.CommandLine;
using Jscd.Cli.Output;

namespace Jscd.Cli.Commands;

/// <summary>The outputs that run and receive write frame by frame, outside their folder.</summary>
internal sealed class StreamOptions
{
    public StreamOptions(Command command)
    {
        command.Options.Add(Video);
        command.Options.Add(Trace);
    }

    public Option<string> Video { get; } =
        new("--video-out") { Description = "Write the received stream as Y4M; - is standard output", HelpName = "FILE" };

    public Option<string> Trace { get; } =
        new("--trace") { Description = "Write every message's times as Chrome trace events, for Perfetto", HelpName = "FILE" };

    /// <summary>Null for one that is not asked for, or is no file.</summary>
    public string?[] Files(ParseResult parsed) => [TakesStandardOutput(parsed) ? null : parsed.GetValue(Video), parsed.GetValue(Trace)];

    /// <summary>The results make way for a video on standard output.</summary>
    public Terminal ForResults(ParseResult parsed, Terminal terminal) =>
        TakesStandardOutput(parsed) ? terminal with { Out = terminal.Error } : terminal;

    private bool TakesStandardOutput(ParseResult parsed) => parsed.GetValue(Video) == VideoOutput.StandardOutputPath;
}
