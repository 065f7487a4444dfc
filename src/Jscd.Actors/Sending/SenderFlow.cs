using Akka;
using Akka.Streams.Dsl;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Sending;

/// <summary>What the sender gives out: packets or symbols for the link, and the codestream behind them for the meter.</summary>
/// <param name="Sent">One transmission for each journey that is going.</param>
/// <param name="Stream">Null if the frame was given up, or this is only an answer to a request.</param>
internal sealed record Dispatch(Ticketed<Transmission[]> Sent, SourceStream? Stream);

/// <summary>The sender. Frames go in, and so do the requests that come back on the return path.</summary>
internal static class SenderFlow
{
    public static Flow<Ticketed<Picture>, Dispatch, NotUsed> Of(StageHost host) =>
        host.Stage(Places.Encoder, () => new EncoderActor(host))
            .Via(host.Hop<Ticketed<SourceStream>>(Places.Encoder, Places.Packetizer))
            .Via(host.Stage(Places.Packetizer, () => new PacketizerActor(host)));
}
