using Akka.Actor;
using Jscd.Actors.Timing;

namespace Jscd.Actors.Graph;

/// <summary>The dispatchers of the stages. Heavy work on Akka's default one would stall every other actor of the system.</summary>
/// <remarks>
/// On the real clock each stage has its own thread, so that none waits for another's work. On the virtual clock waiting changes no
/// result, so all share a thread for each core. Those seldom sleep, and waking a thread costs far more than a message does.
/// </remarks>
internal static class StageThreads
{
    private const string Own = "jscd-stage-dispatcher";
    private const string Shared = "jscd-shared-dispatcher";

    private static readonly Lock ConfigLock = new();
    private static readonly string Definitions = $$"""
        {{Own}} { type = PinnedDispatcher }
        {{Shared}} {
          type = Dispatcher
          executor = fork-join-executor
          dedicated-thread-pool { thread-count = {{Environment.ProcessorCount}}, threadtype = background }
        }
        """;

    public static string DispatcherFor(ClockKind clock, ActorSystem system)
    {
        lock (ConfigLock)
        {
            // The system may be a user's.
            if (!system.Settings.Config.HasPath($"{Shared}.executor"))
            {
                system.Settings.InjectTopLevelFallback(Definitions);
            }
        }

        return clock == ClockKind.Real ? Own : Shared;
    }
}
