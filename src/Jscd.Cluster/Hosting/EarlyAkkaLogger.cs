using Akka.Event;
using Serilog.Events;

namespace Jscd.Clusters.Hosting;

/// <summary>Takes what Akka logs before its loggers start and after they stop, which it would print to standard output.</summary>
internal sealed class EarlyAkkaLogger : MinimalLogger
{
    protected override void Log(object message)
    {
        if (message is Akka.Event.LogEvent entry)
        {
            LogEventLevel level = entry.LogLevel() switch
            {
                LogLevel.ErrorLevel => LogEventLevel.Error,
                LogLevel.WarningLevel => LogEventLevel.Warning,
                LogLevel.InfoLevel => LogEventLevel.Information,
                _ => LogEventLevel.Debug,
            };
            Serilog.Log.ForContext("LogSource", entry.LogSource).Write(level, entry.Cause, "{Message:l}", entry.Message?.ToString());
        }
    }
}
