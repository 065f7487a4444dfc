using Akka;
using Akka.Streams.Dsl;
using Jscd.Actors.Clusters.Messages;
using Jscd.Actors.Graph;
using Jscd.Actors.Loop;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

/// <summary>One of the five actors, which any node can make from a link's set-up.</summary>
internal abstract record StageKind(string Name, ScenarioKey<string> Role)
{
    public static StageKind<SourceFrame, SourceStream> Encoder { get; } =
        new(Places.Encoder, Keys.EncoderRole, setup => new EncoderActor(setup.CreateSourceEncoder(), setup.EncodesRepeatsOnce));

    public static StageKind<SourceStream, Transmission[]> Packetizer { get; } =
        new(Places.Packetizer, Keys.PacketizerRole, setup => new PacketizerActor(setup.Scheme.CreatePacketizer(), setup.Receivers));

    public static StageKind<Sending[], Carried[]> Channel { get; } =
        new(Places.Channel, Keys.ChannelRole, setup => new ChannelActor(setup.CreateMedium()));

    public static StageKind<ChannelJob, ChannelReply> ChannelDecoder { get; } =
        new(Places.ChannelDecoder, Keys.ChannelDecoderRole, setup => new ChannelDecoderActor(setup.Scheme));

    public static StageKind<SourceJob, SourceReply> SourceDecoder { get; } =
        new(Places.SourceDecoder, Keys.SourceDecoderRole, setup => new SourceDecoderActor(setup.Scheme));

    public static StageKind[] All => [Encoder, Packetizer, Channel, ChannelDecoder, SourceDecoder];

    /// <summary>Starts the actor for a run on another node, with its messages as bytes.</summary>
    public abstract Flow<byte[], byte[], NotUsed> Serve(StageHost host, LinkSetup setup);
}

internal sealed record StageKind<TRequest, TReply>(
    string Name,
    ScenarioKey<string> Role,
    Func<LinkSetup, StageActor<TRequest, TReply>> Create
) : StageKind(Name, Role)
    where TRequest : class
    where TReply : class
{
    public override Flow<byte[], byte[], NotUsed> Serve(StageHost host, LinkSetup setup) =>
        Flow.Create<byte[]>().Select(Payloads.Unpack<Job<TRequest>>).Via(host.Start(Name, () => Create(setup))).Select(Payloads.Pack);
}
