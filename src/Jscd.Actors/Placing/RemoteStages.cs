using Akka;
using Akka.Streams.Dsl;
using Jscd.Actors.Graph;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Clusters;
using Jscd.Clusters.Chains;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Placing;

/// <summary>Placement by stage. It keeps what the stages had after the last finished frame, so that any of them can move.</summary>
internal sealed class RemoteStages(RunSetup setup, RunHooks hooks)
{
    private static readonly (string Stage, ScenarioKey<string> Role)[] RoleKeys =
    [
        (Places.Encoder, ClusterKeys.EncoderRole),
        (Places.Packetizer, ClusterKeys.PacketizerRole),
        (Places.Channel, ClusterKeys.ChannelRole),
        (Places.ChannelDecoder, ClusterKeys.ChannelDecoderRole),
        (Places.SourceDecoder, ClusterKeys.SourceDecoderRole),
    ];

    private readonly Dictionary<(string Stage, Receiver Receiver), StageMemory> _memories = [];

    // Frames that do not depend on each other leave nothing to remember.
    private StageMemory[]? Memories => setup.NeedsFramesInTurn ? [.. _memories.Values] : null;

    /// <returns>Null if every stage stays in the run's own process.</returns>
    public static RemoteChain<Ticketed<Picture>, Outcome>? Start(ClusterNode node, RunSetup setup, RunHooks hooks, IUsageTally tally)
    {
        Dictionary<string, string> roles = RoleKeys
            .Where(stage => setup.Scenario.Get(stage.Role) != NodeValues.Local)
            .ToDictionary(stage => stage.Stage, stage => setup.Scenario.Get(stage.Role));
        var stages = new RemoteStages(setup, hooks);
        int mostInside = setup.FramesInFlight + StageHost.MostGivenUp;
        return roles.Count == 0 ? null : new(node, new(roles, mostInside, stages.Order, stages.OwnPart, stages.Remember), tally);
    }

    private byte[] Order(ChainLayout layout, string address)
    {
        bool encodes = layout.AddressOf(Places.Encoder) == address;
        ServiceOrder order = ServiceOrder.For(setup) with
        {
            // No other stage may see the picture.
            Still = encodes ? hooks.Still : null,
            Given = encodes ? setup.Given : null,
            Stages = new StageOrder(layout, Memories, KeepsArrivals: hooks.Tap is not null),
        };
        return WireFormat.Pack(order);
    }

    private (Flow<Ticketed<Picture>, Outcome, NotUsed> Flow, IDisposable Actors) OwnPart(ChainPart part)
    {
        var host = new StageHost(part.Node.System, setup, hooks, part) { Memories = Memories, KeepsArrivals = hooks.Tap is not null };
        return (EndToEnd.Of(host), host);
    }

    private void Remember(Outcome outcome)
    {
        foreach (StageMemory memory in outcome.Received.Ticket.Journeys.SelectMany(journey => journey.Memories))
        {
            _memories[(memory.Stage, memory.Receiver)] = memory;
        }
    }
}
