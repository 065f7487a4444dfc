using Jscd.Clusters.Messages;
using Serilog;
using Serilog.Events;

namespace Jscd.Clusters.Membership;

/// <summary>Akka's settings for the actor system that is in the cluster.</summary>
internal static class NodeConfig
{
    // A node holds no state that two halves could disagree on, so a link that flaps is no reason to put every node out.
    // A stream reference's buffer is all that it can queue ahead of a heartbeat: 16 pieces take under 1 s at 5 Mbit/s.
    // It may wait long for its reader, whose node has a code to set up.
    // Remoting has a failure detector of its own for nodes that are still joining, which must not be hastier than the cluster's.
    // No job waits for Akka's timer, whose default tick of 10 ms is half of what an idle node costs.
    private const string Timers = """
        akka.actor.provider = cluster
        akka.scheduler.tick-duration = 50ms
        akka.stream.materializer.stream-ref.buffer-capacity = 16
        akka.stream.materializer.stream-ref.subscription-timeout = 10m
        akka.remote.retry-gate-closed-for = 1s
        akka.remote.watch-failure-detector.acceptable-heartbeat-pause = 25s
        akka.cluster {
          downing-provider-class = "Akka.Cluster.SBR.SplitBrainResolverProvider, Akka.Cluster"
          split-brain-resolver { active-strategy = keep-majority, stable-after = 20s, down-all-when-unstable = off }
          down-removal-margin = 0s
          failure-detector.acceptable-heartbeat-pause = 4s
          retry-unsuccessful-join-after = 1s
          gossip-interval = 250ms
          leader-actions-interval = 250ms
          periodic-tasks-initial-delay = 100ms
        }

        """;

    /// <summary>What the <c>akka</c> block may change. Akka's warnings are left to --log-level, as each fault has our line.</summary>
    public static string Defaults => Log.IsEnabled(LogEventLevel.Information) ? Timers : $"{Timers}akka.loglevel = OFF";

    /// <summary>What it may not.</summary>
    public static string Rules(NodeSettings settings) =>
        $$"""
            {{ProtocolSerializer.Settings}}
            {{ShutdownGate.Settings}}
            akka.cluster.roles = [{{string.Join(", ", settings.Roles)}}]
            akka.cluster.seed-nodes = []
            akka.remote.enabled-transports = ["akka.remote.dot-netty.tcp"]
            akka.remote.dot-netty.tcp {
              hostname = "{{settings.BindHost}}"
              public-hostname = "{{settings.Host}}"
              port = {{settings.Port}}
              enable-ssl = {{(settings.Identity is null ? "off" : "on")}}
              transport-protocol = tcp
            }
            """;
}
