using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using Jscd.Core;

namespace Jscd.Imaging.Formats;

/// <summary>PNG's framing: a signature, then chunks of a length, a type, a body and a CRC.</summary>
internal static class PngChunks
{
    public const int FramingBytes = 12;

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>The bodies of all chunks of one type, joined. Other chunks may be damaged, and the file may stop short.</summary>
    public static byte[] Read(ReadOnlySpan<byte> file, ReadOnlySpan<byte> type)
    {
        using var bodies = new MemoryStream();
        for (file = file[Signature.Length..]; file.Length >= FramingBytes && !file[4..].StartsWith("IEND"u8);)
        {
            uint length = BinaryPrimitives.ReadUInt32BigEndian(file);
            if (length > file.Length - FramingBytes)
            {
                break;
            }

            ReadOnlySpan<byte> typeAndBody = file.Slice(4, 4 + (int)length);
            if (typeAndBody.StartsWith(type))
            {
                bool isIntact = Crc32.HashToUInt32(typeAndBody) == BinaryPrimitives.ReadUInt32BigEndian(file[(4 + typeAndBody.Length)..]);
                bodies.Write(
                    isIntact
                        ? typeAndBody[4..]
                        : throw new InvalidInputException($"a PNG {Encoding.ASCII.GetString(type)} chunk is damaged")
                );
            }

            file = file[(FramingBytes + (int)length)..];
        }

        return bodies.ToArray();
    }

    public static byte[] Chunk(ReadOnlySpan<byte> type, ReadOnlySpan<byte> body)
    {
        byte[] chunk = [0, 0, 0, 0, .. type, .. body, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(chunk, body.Length);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        return chunk;
    }
}
