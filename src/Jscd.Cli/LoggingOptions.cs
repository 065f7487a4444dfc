using System.CommandLine;
using Jscd.Scenarios;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

namespace Jscd.Cli;

/// <summary>Sets up Serilog, which takes all logs, Akka's too.</summary>
internal sealed class LoggingOptions
{
    public Option<string> Level { get; } =
        new("--log-level")
        {
            Description = "debug, information, warning or error",
            DefaultValueFactory = _ => "warning",
            Recursive = true,
        };

    public Option<bool> Json { get; } =
        new("--log-json") { Description = "Log one JSON object a line, with Stage and Frame as properties", Recursive = true };

    /// <summary>Plain lines, unless the error stream must hold only JSON.</summary>
    public Action<string> ProgressLines(ParseResult parsed, TextWriter error) =>
        parsed.GetValue(Json) ? line => Log.Warning("{Progress}", line) : line => error.WriteLine($"jscd: {line}");

    public void Start(ParseResult parsed, TextWriter error)
    {
        LogEventLevel level = ValueKinds.Choice<LogEventLevel>().Parse(Level.Name, parsed.GetRequiredValue(Level));
        ITextFormatter formatter = parsed.GetValue(Json)
            ? new CompactJsonFormatter()
            : new MessageTemplateTextFormatter("{Level:w}: {Stage}: {Message:lj}{NewLine}{Exception}");
        Log.Logger = new LoggerConfiguration()
            .MinimumLevel.Is(level)
            // Akka logs the exception that fails a stream, which the command then reports in one line.
            .Filter.ByExcluding(entry => entry.Exception is not null && level > LogEventLevel.Debug)
            .Enrich.With(new DefaultStage())
            .WriteTo.Sink(new WriterSink(error, formatter))
            .CreateLogger();
    }

    private sealed class DefaultStage : ILogEventEnricher
    {
        public void Enrich(LogEvent logEvent, ILogEventPropertyFactory propertyFactory) =>
            logEvent.AddPropertyIfAbsent(
                propertyFactory.CreateProperty("Stage", logEvent.Properties.ContainsKey("LogSource") ? "akka" : "jscd")
            );
    }

    private sealed class WriterSink(TextWriter writer, ITextFormatter formatter) : ILogEventSink
    {
        private readonly Lock _writing = new();

        public void Emit(LogEvent logEvent)
        {
            lock (_writing)
            {
                formatter.Format(logEvent, writer);
            }
        }
    }
}
