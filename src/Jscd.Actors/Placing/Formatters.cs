using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Actors.Measurement;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes;
using MessagePack;
using MessagePack.Formatters;

namespace Jscd.Actors.Placing;

/// <summary>A picture's format and then its planes, with one byte for a sample where that is enough.</summary>
[ExcludeFormatterFromSourceGeneratedResolver]
internal sealed class PictureFormatter : IMessagePackFormatter<Picture?>
{
    public void Serialize(ref MessagePackWriter writer, Picture? value, MessagePackSerializerOptions options)
    {
        if (value?.Format is not { } format)
        {
            writer.WriteNil();
            return;
        }

        writer.WriteArrayHeader(1 + format.Channels);
        MessagePackSerializer.Serialize(ref writer, format, options);
        for (int channel = 0; channel < format.Channels; channel++)
        {
            ReadOnlySpan<ushort> plane = value.GetPlane(channel);
            if (format.BitDepth > 8)
            {
                writer.Write(MemoryMarshal.AsBytes(plane));
                continue;
            }

            writer.WriteBinHeader(plane.Length);
            TensorPrimitives.ConvertTruncating(plane, writer.GetSpan(plane.Length));
            writer.Advance(plane.Length);
        }
    }

    public Picture? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.TryReadNil())
        {
            return null;
        }

        int channels = reader.ReadArrayHeader() - 1;
        PictureFormat format = MessagePackSerializer.Deserialize<PictureFormat>(ref reader, options);
        if (channels != format.Channels)
        {
            throw new MessagePackSerializationException("a picture has the wrong number of planes");
        }

        int depth = format.BitDepth;
        ushort[][] planes = new ushort[channels][];
        for (int channel = 0; channel < channels; channel++)
        {
            byte[] bytes = reader.ReadBytes()?.ToArray() ?? [];
            if (bytes.Length != format.PlaneFormat(channel).Pixels * (depth > 8 ? 2 : 1))
            {
                throw new MessagePackSerializationException("a picture's plane has the wrong size");
            }

            planes[channel] = depth > 8 ? [.. MemoryMarshal.Cast<byte, ushort>(bytes)] : new ushort[bytes.Length];
            TensorPrimitives.ConvertTruncating<byte, ushort>(depth > 8 ? [] : bytes, planes[channel]);
        }

        return new Picture(format, planes);
    }
}

[ExcludeFormatterFromSourceGeneratedResolver]
internal sealed class PictureFormatFormatter : IMessagePackFormatter<PictureFormat?>
{
    public void Serialize(ref MessagePackWriter writer, PictureFormat? value, MessagePackSerializerOptions options) =>
        MessagePackSerializer.Serialize<int[]?>(
            ref writer,
            value is null
                ? null
                : [value.Width, value.Height, value.Channels, value.BitDepth, (int)value.Chroma, value.IsFullRange ? 1 : 0],
            options
        );

    public PictureFormat? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
        MessagePackSerializer.Deserialize<int[]?>(ref reader, options) switch
        {
            null => null,
            [int width, int height, int channels, int depth, int chroma, int range] => new(
                width,
                height,
                channels,
                depth,
                (Chroma)chroma,
                range != 0
            ),
            _ => throw new MessagePackSerializationException("a picture has no format"),
        };
}

/// <summary>Plain values, such as LLRs, as one block of little-endian bytes and not one by one.</summary>
[ExcludeFormatterFromSourceGeneratedResolver]
internal sealed class BlockFormatter<TValue> : IMessagePackFormatter<TValue[]?>
    where TValue : unmanaged
{
    public void Serialize(ref MessagePackWriter writer, TValue[]? value, MessagePackSerializerOptions options)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        writer.Write(MemoryMarshal.AsBytes(value.AsSpan()));
    }

    public TValue[]? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.ReadBytes() is not { } bytes)
        {
            return null;
        }

        (long count, long rest) = Math.DivRem(bytes.Length, Unsafe.SizeOf<TValue>());
        TValue[] values = rest == 0 ? new TValue[count] : throw new MessagePackSerializationException("a block of values is cut short");
        bytes.CopyTo(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}

/// <summary>A frame can have thousands of steps, so they go as a block too, each with the number of its place.</summary>
[ExcludeFormatterFromSourceGeneratedResolver]
internal sealed class StepsFormatter : IMessagePackFormatter<Step[]?>
{
    private readonly BlockFormatter<PlainStep> _block = new();

    public void Serialize(ref MessagePackWriter writer, Step[]? value, MessagePackSerializerOptions options) =>
        _block.Serialize(ref writer, Array.ConvertAll(value ?? [], Plain), options);

    public Step[] Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
        Array.ConvertAll(_block.Deserialize(ref reader, options) ?? [], Whole);

    private static PlainStep Plain(Step step) =>
        new(step.ReadyMs, step.WorkMs, step.DelayMs, step.EndMs, step.Round, PlaceOf(step), step.IsLost, step.IsUnderWay);

    private static short PlaceOf(Step step) => (short)Array.IndexOf(Places.Timed, step.Place);

    private static Step Whole(PlainStep step)
    {
        string place = Places.Timed.ElementAtOrDefault(step.Place) ?? throw new MessagePackSerializationException("a step has no place");
        return new Step(place, step.ReadyMs, step.WorkMs, step.DelayMs, step.EndMs, step.Round, step.IsLost, step.IsUnderWay);
    }

    private readonly record struct PlainStep(
        double ReadyMs,
        double WorkMs,
        double DelayMs,
        double EndMs,
        int Round,
        short Place,
        bool IsLost,
        bool IsUnderWay
    );
}

/// <summary>MessagePack's own formatter for it cannot reach an array of another assembly's internal type.</summary>
[ExcludeFormatterFromSourceGeneratedResolver]
internal sealed class ViewFormatter : IMessagePackFormatter<ReceiverView?>
{
    public void Serialize(ref MessagePackWriter writer, ReceiverView? value, MessagePackSerializerOptions options) =>
        MessagePackSerializer.Serialize(
            ref writer,
            value is null ? null : Tuple.Create(value.Shown, value.Blocks, value.SoundPasses, value.Matrices),
            options
        );

    public ReceiverView? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
        MessagePackSerializer.Deserialize<Tuple<Picture, BlockOutcome[]?, int[]?, MatrixOutcome[]>?>(ref reader, options) is { } parts
            ? new ReceiverView(parts.Item1, parts.Item2, parts.Item3, parts.Item4)
            : null;
}
