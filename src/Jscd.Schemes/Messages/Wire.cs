using Jscd.Schemes.Messages;
using MessagePack;
using MessagePack.Resolvers;

[assembly: MessagePackAssumedFormattable(typeof(EstimateBody))]
[assembly: MessagePackAssumedFormattable(typeof(VerdictBody))]

namespace Jscd.Schemes.Messages;

/// <summary>How messages become bytes.</summary>
internal static class Wire
{
    public static MessagePackSerializerOptions Options { get; } =
        MessagePackSerializerOptions
            .Standard.WithSecurity(MessagePackSecurity.UntrustedData)
            .WithResolver(
                CompositeResolver.Create([new BodyFormatter<EstimateBody>(), new BodyFormatter<VerdictBody>()], [StandardResolver.Instance])
            );

    public static byte[] Pack<TMessage>(TMessage message) => MessagePackSerializer.Serialize(message, Options);

    /// <summary>The channel decoder's report on itself rides in its last estimate, but is no part of the feedback.</summary>
    public static int SizeOf(Estimate estimate) => Pack(estimate with { Final = null }).Length;

    public static int SizeOf(Verdict verdict) => Pack(verdict).Length;

    public static TMessage Unpack<TMessage>(ReadOnlyMemory<byte> bytes) => MessagePackSerializer.Deserialize<TMessage>(bytes, Options);
}
