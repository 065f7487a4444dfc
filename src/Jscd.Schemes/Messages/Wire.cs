using MessagePack;

namespace Jscd.Schemes.Messages;

/// <summary>How messages become bytes.</summary>
internal static class Wire
{
    public static MessagePackSerializerOptions Options { get; } =
        MessagePackSerializerOptions.Standard.WithSecurity(MessagePackSecurity.UntrustedData);

    public static byte[] Pack<TMessage>(TMessage message) => MessagePackSerializer.Serialize(message, Options);

    public static TMessage Unpack<TMessage>(ReadOnlyMemory<byte> bytes) => MessagePackSerializer.Deserialize<TMessage>(bytes, Options);
}
