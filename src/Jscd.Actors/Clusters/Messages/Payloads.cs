using System.Buffers;
using Akka;
using Akka.Streams.Dsl;
using Jscd.Core;
using Jscd.Schemes.Messages;
using MessagePack;
using MessagePack.Resolvers;

namespace Jscd.Actors.Clusters.Messages;

/// <summary>Turns jobs and replies into bytes, and those into pieces. The reader always names the type, so the sender cannot choose one.</summary>
internal static class Payloads
{
    public const int MaxBytes = 1 << 30;

    private const int PieceBytes = 100_000;

    private static readonly MessagePackSerializerOptions Options = Wire.Options.WithResolver(
        CompositeResolver.Create([new PictureFormatter(), new FloatsFormatter()], [StandardResolver.Instance, ContractlessStandardResolverAllowPrivate.Instance])
    );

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
                    byte[][] whole = piece.IsLast ? [[.. message.WrittenSpan]] : [];
                    if (piece.IsLast)
                    {
                        message.ResetWrittenCount();
                    }

                    return whole;
                };
            });

    public static byte[] Pack<T>(T message) => MessagePackSerializer.Serialize(message, Options) is { Length: <= MaxBytes } bytes ? bytes : throw TooLarge();

    public static T Unpack<T>(byte[] bytes)
    {
        try
        {
            return MessagePackSerializer.Deserialize<T>(bytes, Options) ?? throw new MessagePackSerializationException("it is empty");
        }
        catch (MessagePackSerializationException error)
        {
            throw new InvalidInputException($"a message from another node is damaged: {error.GetBaseException().Message}", error);
        }
    }

    public static byte[] PackReply<T>(T body)
        where T : class => Pack(new Reply<T>(body, null, false));

    /// <summary>Reads as a reply of any type.</summary>
    public static byte[] PackFailure(Exception error) => Pack(new Reply<string>(null, error.Message, error is InvalidInputException));

    public static T UnpackReply<T>(byte[] bytes)
        where T : class =>
        Unpack<Reply<T>>(bytes) switch
        {
            { Body: { } body } => body,
            { IsBadInput: true, Failure: var cause } => throw new InvalidInputException($"{cause}"),
            { Failure: var cause } => throw new ClusterException($"on another node, {cause}"),
        };

    private static InvalidInputException TooLarge() => new($"a message between nodes may have at most {MaxBytes >> 20} MB");
}

internal sealed record Reply<T>(T? Body, string? Failure, bool IsBadInput)
    where T : class;
