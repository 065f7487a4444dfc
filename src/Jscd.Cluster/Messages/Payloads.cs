using System.Buffers;
using Akka;
using Akka.Streams.Dsl;
using Jscd.Actors;
using Jscd.Core;
using Jscd.Schemes.Messages;
using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;

namespace Jscd.Clusters.Messages;

/// <summary>
/// Turns jobs and replies into bytes, and those into pieces. The reader always names the type, so the sender cannot choose one.
/// </summary>
internal static class Payloads
{
    public const int MaxBytes = 1 << 30;

    // Each whole piece is a sign of life, so one must cross a slow link well within the failure detector's pause.
    private const int PieceBytes = 32_000;

    // The one byte that no MessagePack value starts with.
    private const byte FailureMark = MessagePackCode.NeverUsed;

    private static readonly MessagePackSerializerOptions Plain = OptionsWith([]);

    public static Flow<byte[], Piece, NotUsed> Split { get; } =
        Flow.Create<byte[]>()
            .SelectMany(bytes =>
                from start in Enumerable.Range(0, (bytes.Length + PieceBytes - 1) / PieceBytes).Select(piece => piece * PieceBytes)
                select new Piece(bytes.AsMemory(start, Math.Min(PieceBytes, bytes.Length - start)), start + PieceBytes >= bytes.Length)
            );

    public static Flow<Piece, byte[], NotUsed> Join { get; } =
        Flow.Create<Piece>()
            .StatefulSelectMany<Piece, Piece, byte[], NotUsed>(() =>
            {
                var message = new ArrayBufferWriter<byte>();
                return piece =>
                {
                    message.Write(message.WrittenCount <= MaxBytes - piece.Bytes.Length ? piece.Bytes.Span : throw TooLarge());
                    if (!piece.IsLast)
                    {
                        return [];
                    }

                    byte[] whole = [.. message.WrittenSpan];
                    message.ResetWrittenCount();
                    return [whole];
                };
            });

    /// <summary>Types with no formatter or attributes of their own go by the names of their members.</summary>
    public static MessagePackSerializerOptions OptionsWith(IMessagePackFormatter[] formatters) =>
        Wire.Options.WithResolver(
            CompositeResolver.Create(formatters, [Wire.Options.Resolver, ContractlessStandardResolverAllowPrivate.Instance])
        );

    public static byte[] Pack<T>(T message, MessagePackSerializerOptions? options = null) =>
        MessagePackSerializer.Serialize(message, options ?? Plain) is { Length: <= MaxBytes } bytes ? bytes : throw TooLarge();

    public static T Unpack<T>(byte[] bytes, MessagePackSerializerOptions? options = null)
    {
        try
        {
            return MessagePackSerializer.Deserialize<T>(bytes, options ?? Plain)
                ?? throw new MessagePackSerializationException("it is empty");
        }
        catch (MessagePackSerializationException error)
        {
            throw new InvalidInputException($"a message from another node is damaged: {error.GetBaseException().Message}", error);
        }
    }

    /// <summary>Takes the place of a reply of any type.</summary>
    public static byte[] PackFailure(Exception error) => [FailureMark, .. Pack(new Failure(error.Message, error is InvalidInputException))];

    public static void ThrowIfFailure(byte[] reply)
    {
        if (reply is [FailureMark, .. var rest] && Unpack<Failure>(rest) is var failure)
        {
            throw failure.IsBadInput ? new InvalidInputException(failure.Cause) : new ClusterException($"on another node, {failure.Cause}");
        }
    }

    private static InvalidInputException TooLarge() => new($"a message between nodes may have at most {MaxBytes >> 20} MB");
}

internal sealed record Failure(string Cause, bool IsBadInput);
