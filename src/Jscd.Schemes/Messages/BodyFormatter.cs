using System.Collections.Concurrent;
using System.Reflection;
using MessagePack;
using MessagePack.Formatters;

namespace Jscd.Schemes.Messages;

/// <summary>Tells a scheme's estimates, or its verdicts, from those of other schemes on the wire.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class BodyTagAttribute(int tag) : Attribute
{
    public int Tag => tag;
}

/// <summary>Writes a body as MessagePack writes a union, its tag and then itself, but needs no list of the schemes.</summary>
[ExcludeFormatterFromSourceGeneratedResolver]
internal sealed class BodyFormatter<TBody> : IMessagePackFormatter<TBody?>
    where TBody : class
{
    private static readonly ConcurrentDictionary<Type, Kind> Kinds = [];

    // Only our own tagged types can be named, and two with one tag throw.
    private static readonly Lazy<Dictionary<int, Type>> Types = new(() =>
        AppDomain
            .CurrentDomain.GetAssemblies()
            .Where(assembly => assembly.GetName().Name?.StartsWith("Jscd.", StringComparison.Ordinal) == true)
            .SelectMany(assembly => assembly.GetTypes())
            .Where(type => type.IsSubclassOf(typeof(TBody)) && !type.IsAbstract)
            .ToDictionary(TagOf)
    );

    public void Serialize(ref MessagePackWriter writer, TBody? value, MessagePackSerializerOptions options)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        writer.WriteArrayHeader(2);
        KindOf(value.GetType()).Write(ref writer, value, options);
    }

    public TBody? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.TryReadNil())
        {
            return null;
        }

        return reader.ReadArrayHeader() == 2 && Types.Value.TryGetValue(reader.ReadInt32(), out Type? type)
            ? KindOf(type).Read(ref reader, options)
            : throw new MessagePackSerializationException("a message is of no known scheme");
    }

    private static int TagOf(Type type) =>
        type.GetCustomAttribute<BodyTagAttribute>()?.Tag ?? throw new InvalidOperationException($"{type.Name} has no BodyTag");

    private static Kind KindOf(Type type) =>
        Kinds.GetOrAdd(type, own => (Kind)Activator.CreateInstance(typeof(Kind<>).MakeGenericType(typeof(TBody), own))!);

    // MessagePack's own methods that take a Type compile eight functions for each, which a short run would notice.
    private abstract class Kind
    {
        public abstract void Write(ref MessagePackWriter writer, TBody value, MessagePackSerializerOptions options);

        public abstract TBody? Read(ref MessagePackReader reader, MessagePackSerializerOptions options);
    }

    private sealed class Kind<TOwn> : Kind
        where TOwn : TBody
    {
        private readonly int _tag = TagOf(typeof(TOwn));

        public override void Write(ref MessagePackWriter writer, TBody value, MessagePackSerializerOptions options)
        {
            writer.Write(_tag);
            MessagePackSerializer.Serialize(ref writer, (TOwn)value, options);
        }

        public override TBody? Read(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            MessagePackSerializer.Deserialize<TOwn>(ref reader, options);
    }
}
