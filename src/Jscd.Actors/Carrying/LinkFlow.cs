using Akka;
using Akka.Streams.Dsl;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Carrying;

/// <summary>The link. Packets or symbols go in, and what arrives comes out, with the time that it does.</summary>
internal static class LinkFlow
{
    public static Flow<Ticketed<Transmission[]>, Ticketed<Reception[]>, NotUsed> Of(StageHost host) =>
        host.Stage(Places.Channel, () => new ChannelActor(host));
}
