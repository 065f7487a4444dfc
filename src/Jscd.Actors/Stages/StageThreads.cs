using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Stages;

/// <summary>The dispatchers of the stages. Heavy work on Akka's default one would stall every other actor of the system.</summary>
/// <remarks>
/// On the real clock each stage has its own thread, so that none waits for another's work. On the virtual clock waiting changes no
/// result, so all share a thread for each core. Those seldom sleep, and waking a thread costs far more than a message does.
/// </remarks>
internal static class StageThreads
{
    private const string Own = "jscd-stage-dispatcher";
    private const string Shared = "jscd-shared-dispatcher";

    /// <summary>The system may be a user's, so its configuration is left alone. If that defines the dispatcher, it decides.</summary>
    public static string DispatcherFor(ClockKind clock, ActorSystem system)
    {
        string id = clock == ClockKind.Real ? Own : Shared;
        Dispatchers dispatchers = system.Dispatchers;
        if (!dispatchers.HasDispatcher(id))
        {
            Config config = ConfigurationFactory
                .ParseString(
                    $$"""
                    id = {{id}}
                    executor = fork-join-executor
                    dedicated-thread-pool { thread-count = {{(id == Own ? 1 : Environment.ProcessorCount)}}, threadtype = background }
                    """
                )
                .WithFallback(dispatchers.DefaultDispatcherConfig);
            IDispatcherPrerequisites needs = dispatchers.Prerequisites;
            dispatchers.RegisterConfigurator(
                id,
                id == Own ? new OneForEachActor(config, needs) : new DispatcherConfigurator(config, needs)
            );
        }

        return id;
    }

    private sealed class OneForEachActor(Config config, IDispatcherPrerequisites needs) : MessageDispatcherConfigurator(config, needs)
    {
        public override MessageDispatcher Dispatcher() => new DispatcherConfigurator(Config, Prerequisites).Dispatcher();
    }
}
