using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Streams;
using Jscd.Actors;
using Jscd.Core;
using Serilog;
using Serilog.Events;

namespace Jscd.Clusters.Hosting;

internal static class ActorSystems
{
    public const string Name = "jscd";

    /// <param name="scenario">Gives the <c>akka</c> block.</param>
    /// <param name="defaults">HOCON that the block may override.</param>
    /// <param name="rules">HOCON that it may not.</param>
    /// <param name="setups">What cannot be said in HOCON.</param>
    public static ActorSystem Create(Scenario scenario, string defaults = "", string rules = "", params Setup[] setups)
    {
        AkkaBlock.WarnOfUnlistedKeys(scenario);
        try
        {
            Config config = ((string[])[rules, AkkaBlock.Of(scenario), defaults, Defaults()])
                .Where(text => text.Length > 0)
                .Select(text => ConfigurationFactory.ParseString(text))
                .Append(ActorMaterializer.DefaultConfig()) // A node must read stream references before it has run a stream.
                .Aggregate((first, fallback) => first.WithFallback(fallback));

            // Given any set-up, Akka also looks for an App.config, which takes a thirtieth of a second.
            return setups is []
                ? ActorSystem.Create(Name, config)
                : ActorSystem.Create(Name, ActorSystemSetup.Create([BootstrapSetup.Create().WithConfig(config), .. setups]));
        }
        catch (Exception error) when (scenario.AkkaSettings.Length > 0)
        {
            throw new InvalidInputException($"Akka refuses the akka block: {error.GetBaseException().Message}", error);
        }
    }

    /// <summary>A system for graphs. They have no use for Akka's timer, each tick of which wakes two threads.</summary>
    public static ActorSystem CreateLocal(Scenario scenario, string rules = "") =>
        Create(scenario, "akka.scheduler.tick-duration = 250ms", rules);

    // Standard output is for results, so Akka may print nothing there.
    private static string Defaults() =>
        $$"""
            akka {
              loggers = ["Akka.Logger.Serilog.SerilogLogger, Akka.Logger.Serilog"]
              logger-startup-timeout = 60s
              loglevel = {{(Log.IsEnabled(LogEventLevel.Debug) ? "DEBUG" : "INFO")}}
              stdout-loglevel = OFF
              stdout-logger-class = "{{typeof(EarlyAkkaLogger).FullName}}, {{typeof(EarlyAkkaLogger).Assembly.GetName().Name}}"
              log-dead-letters = off
              coordinated-shutdown.run-by-clr-shutdown-hook = off
            }
            """;
}
