using Jscd.Actors.Timing;
using Jscd.Clusters.Messages;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using MessagePack;

namespace Jscd.Actors.Placing;

/// <summary>How a run's messages become bytes between nodes.</summary>
internal static class WireFormat
{
    public static MessagePackSerializerOptions Options { get; } =
        Payloads.OptionsWith([
            new PictureFormatter(),
            new PictureFormatFormatter(),
            new StepsFormatter(),
            new ViewFormatter(),
            new BlockFormatter<float>(),
            new BlockFormatter<double>(),
            new BlockFormatter<Work>(),
            new BlockFormatter<Booking>(),
            new BlockFormatter<CoreLoad>(),
            new BlockFormatter<BlockOutcome>(),
        ]);

    public static byte[] Pack<T>(T message) => Payloads.Pack(message, Options);

    public static T Unpack<T>(byte[] bytes) => Payloads.Unpack<T>(bytes, Options);
}
