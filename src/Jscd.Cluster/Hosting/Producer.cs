using Akka.Actor;

namespace Jscd.Clusters.Hosting;

/// <summary>Makes an actor by a function, where Akka would want an expression or reflection.</summary>
internal sealed class Producer(Func<ActorBase> create) : IIndirectActorProducer
{
    public Type ActorType => typeof(UntypedActor);

    public static Props Of(Func<ActorBase> create) => Props.CreateBy(new Producer(create));

    public ActorBase Produce() => create();

    public void Release(ActorBase actor) { }
}
