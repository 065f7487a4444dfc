using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Jscd.Actors.Measurement;
using Jscd.Imaging;
using Jscd.Schemes;
using MessagePack;
using MessagePack.Formatters;

namespace Jscd.Actors.Clusters.Messages;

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
        MessagePackSerializer.Serialize<int[]>(
            ref writer,
            [format.Width, format.Height, format.BitDepth, (int)format.Chroma, format.IsFullRange ? 1 : 0],
            options
        );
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
        PictureFormat format = MessagePackSerializer.Deserialize<int[]>(ref reader, options)
            is [int width, int height, int depth, int chroma, int range]
            ? new PictureFormat(width, height, channels, depth, (Chroma)chroma, range != 0)
            : throw new MessagePackSerializationException("a picture has no format");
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

/// <summary>LLRs as one block of little-endian bytes, and not number by number.</summary>
[ExcludeFormatterFromSourceGeneratedResolver]
internal sealed class FloatsFormatter : IMessagePackFormatter<float[]?>
{
    public void Serialize(ref MessagePackWriter writer, float[]? value, MessagePackSerializerOptions options)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        writer.Write(MemoryMarshal.AsBytes(value.AsSpan()));
    }

    public float[]? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.ReadBytes() is not { } bytes)
        {
            return null;
        }

        float[] values =
            bytes.Length % sizeof(float) == 0
                ? new float[bytes.Length / sizeof(float)]
                : throw new MessagePackSerializationException("a float is cut short");
        bytes.CopyTo(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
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
