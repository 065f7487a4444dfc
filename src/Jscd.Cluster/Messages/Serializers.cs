using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Clusters.Messages;

/// <summary>Our messages for Akka.Remote, as MessagePack. A manifest names the message and, but for the greeting, the protocol.</summary>
internal sealed class ProtocolSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Dictionary<Type, string> Manifests = new()
    {
        [typeof(Hello)] = "hello",
        [typeof(Piece)] = $"piece/{Protocol.Number}",
        [typeof(Pulse)] = $"pulse/{Protocol.Number}",
        [typeof(CensusQuery)] = $"census-query/{Protocol.Number}",
        [typeof(Census)] = $"census/{Protocol.Number}",
        [typeof(Invitation)] = $"invitation/{Protocol.Number}",
        [typeof(TimeQuery)] = $"time-query/{Protocol.Number}",
        [typeof(NodeTime)] = $"time/{Protocol.Number}",
        [typeof(LoadQuery)] = $"load-query/{Protocol.Number}",
        [typeof(NodeLoad)] = $"load/{Protocol.Number}",
    };

    private static readonly Dictionary<string, Type> Types = Manifests.ToDictionary(entry => entry.Value, entry => entry.Key);

    /// <summary>
    /// Akka would turn incoming JSON into objects of any type, and start any actor that a peer describes. Both are shut off.
    /// </summary>
    public static string Settings { get; } =
        $$"""
            akka.actor {
              serializers {
                jscd = "{{NameOf(typeof(ProtocolSerializer))}}"
                json = "{{NameOf(typeof(NoJson))}}"
                daemon-create = "{{NameOf(typeof(NoDeployment))}}"
              }
              serialization-bindings {
                {{string.Join('\n', Manifests.Keys.Select(type => $"\"{NameOf(type)}\" = jscd"))}}
              }
              serialization-settings.allow-unregistered-types = off
            }

            """;

    public override int Identifier => 0x4A534344;

    public override string Manifest(object o) => Manifests[o.GetType()];

    public override byte[] ToBinary(object obj) => MessagePackSerializer.Serialize(obj.GetType(), obj, Wire.Options);

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return
                Types.TryGetValue(manifest, out Type? type) && MessagePackSerializer.Deserialize(type, bytes, Wire.Options) is { } message
                ? message
                : throw new SerializationException($"the message '{manifest}' is no part of jscd {Protocol.Version}");
        }
        catch (MessagePackSerializationException error)
        {
            throw new SerializationException($"a '{manifest}' message is damaged", error);
        }
    }

    private static string NameOf(Type type) => $"{type.FullName}, {type.Assembly.GetName().Name}";
}

/// <summary>Takes the place of one of Akka's serializers, and refuses to work in either direction.</summary>
internal abstract class RefusingSerializer(ExtendedActorSystem system, int identifier, string what) : SerializerWithStringManifest(system)
{
    public override int Identifier => identifier;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => throw new SerializationException($"a node sends no {what}");

    public override object FromBinary(byte[] bytes, string manifest) => throw new SerializationException($"a node takes no {what}");
}

internal sealed class NoJson : RefusingSerializer
{
    // Akka hands over the settings of the serializer that this one replaces.
    public NoJson(ExtendedActorSystem system, Akka.Configuration.Config _)
        : base(system, 1, "JSON") { }
}

internal sealed class NoDeployment(ExtendedActorSystem system) : RefusingSerializer(system, 3, "remote deployment");
