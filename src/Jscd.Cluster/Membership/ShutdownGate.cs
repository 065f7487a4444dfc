using Akka;
using Akka.Actor;

namespace Jscd.Clusters.Membership;

/// <summary>Holds Akka's coordinated shutdown in its first phase until the node itself means to end.</summary>
/// <remarks>
/// Akka starts that shutdown whenever an outgoing TLS handshake fails, whichever side is at fault, and has no setting against it
/// (akkadotnet/akka.net#7839). The later phases are still needed, since a member leaves a cluster through them.
/// </remarks>
internal sealed class ShutdownGate
{
    public const string Settings = """
        akka.cluster.run-coordinated-shutdown-when-down = off
        akka.coordinated-shutdown {
          run-by-actor-system-terminate = off
          exit-clr = off
          phases.before-service-unbind.timeout = 3650d
        }
        """;

    private readonly TaskCompletionSource<Done> _opened = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ShutdownGate(ActorSystem system) =>
        CoordinatedShutdown.Get(system).AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "wait-for-the-node", () => _opened.Task);

    public void Open() => _opened.TrySetResult(Done.Instance);
}
