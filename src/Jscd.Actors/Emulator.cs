using Akka;
using Akka.Streams.Dsl;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Actors;

/// <summary>Runs scenarios from a program. Logs go to Serilog's global logger.</summary>
public static class Emulator
{
    /// <summary>Sends the scenario's frames through the five actors, in an actor system of its own.</summary>
    /// <exception cref="InvalidInputException">The picture cannot be read, or does not fit the budget.</exception>
    /// <exception cref="StageFailedException">A stage threw.</exception>
    /// <exception cref="ClusterException">The scenario's nodes cannot be reached, or none is left.</exception>
    public static async Task<RunSummary> RunAsync(Scenario scenario, CancellationToken cancellationToken = default) =>
        await RunAsync(RunSetup.Of(scenario), cancellationToken).ConfigureAwait(false);

    /// <summary>The same, through a channel model of your own.</summary>
    /// <exception cref="InvalidInputException">As above, or the scenario has another channel than <c>awgn</c>, or other nodes.</exception>
    /// <exception cref="StageFailedException">A stage threw, or the model did.</exception>
    public static async Task<RunSummary> RunWithChannelAsync(
        Scenario scenario,
        IChannelModel channel,
        CancellationToken cancellationToken = default
    ) => await RunAsync(UsersChannel.PlugInto(RunSetup.Of(scenario), channel), cancellationToken).ConfigureAwait(false);

    /// <summary>The five actors as a flow, for a stream of your own. Each picture gives one frame, in order, under backpressure.</summary>
    /// <remarks>
    /// The actors run in the system that materializes it, so the scenario's <c>akka</c> block, input path, frame count and cluster
    /// are not used. All pictures must have one format. Frame i is due i / <c>input.fps</c> after the stream starts.
    /// </remarks>
    /// <param name="scenario">The link.</param>
    /// <param name="channel">A model of your own, in place of <c>awgn</c>.</param>
    /// <exception cref="InvalidInputException">The scenario's keys do not go together, or a file that it names cannot be read.</exception>
    public static Flow<Picture, ReceivedFrame, NotUsed> Link(Scenario scenario, IChannelModel? channel = null)
    {
        Scenario local = scenario.With(Keys.TracedFrames.Name, "0").With(ClusterKeys.Seeds.Name, NodeValues.NoSeeds);
        return EmbeddedGraph.Of(() => channel is null ? RunSetup.Of(local) : UsersChannel.PlugInto(RunSetup.Of(local), channel));
    }

    private static async Task<RunSummary> RunAsync(RunSetup setup, CancellationToken cancellationToken)
    {
        Scenario scenario = setup.Scenario;
        using var input = new InputFrames(scenario);
        setup = setup.For(input);
        if (scenario.Get(ClusterKeys.Nodes) > 0)
        {
            throw new InvalidInputException(
                "only the jscd command can start workers; set cluster.nodes to 0, and node.seeds to running ones"
            );
        }

        await using GraphRunner runner = await GraphRunner.StartAsync(scenario, cancellationToken).ConfigureAwait(false);
        await runner.WarmUpAsync(setup, input.First, cancellationToken).ConfigureAwait(false);
        var recorder = new RunRecorder(setup.Description);
        await runner
            .RunAsync(
                setup,
                input.Frames(),
                new RunHooks { Still = input.IsStill ? input.First : null },
                frame => recorder.Add(frame),
                cancellationToken
            )
            .ConfigureAwait(false);
        cancellationToken.ThrowIfCancellationRequested();
        return recorder.Close(runner.LatestCluster)!.Summary;
    }
}
