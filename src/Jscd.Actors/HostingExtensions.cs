using Akka.Hosting;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Core;
using Jscd.Imaging;

namespace Jscd.Actors;

/// <summary>The entry point for programs that use Akka.Hosting.</summary>
public static class HostingExtensions
{
    /// <summary>Sends pictures through a link, from when the host's actor system starts until they end or it stops.</summary>
    /// <remarks>It is <see cref="Emulator.Link"/> between a source and a sink, and changes nothing in the system's configuration.</remarks>
    /// <param name="builder">The host's.</param>
    /// <param name="scenario">The link.</param>
    /// <param name="pictures">All of one format.</param>
    /// <param name="frames">Gets one frame for each picture, in order, or the failure of a stage.</param>
    /// <param name="started">Gets what the source and the sink materialize to, such as a queue and a task.</param>
    /// <exception cref="InvalidInputException">The scenario's keys do not go together, or a file that it names cannot be read.</exception>
    public static AkkaConfigurationBuilder WithJscdLink<TSource, TSink>(
        this AkkaConfigurationBuilder builder,
        Scenario scenario,
        Source<Picture, TSource> pictures,
        Sink<ReceivedFrame, TSink> frames,
        Action<TSource, TSink>? started = null
    )
    {
        IRunnableGraph<(TSource, TSink)> graph = pictures.Via(Emulator.Link(scenario)).ToMaterialized(frames, Keep.Both);
        return builder.AddStartup(
            (system, _) =>
            {
                (TSource source, TSink sink) = graph.Run(system.Materializer());
                started?.Invoke(source, sink);
            }
        );
    }
}
