using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Jscd.Imaging.Video;

/// <summary>Reads planes of samples with nothing between them. Samples of more than 8 bits take two bytes, the low one first.</summary>
internal sealed class RawPlanes(Stream stream, int bitDepth)
{
    private const int ChunkBytes = 1 << 16;

    private readonly byte[] _buffer = new byte[ChunkBytes];

    public long BytesRead { get; private set; }

    /// <returns>False if the stream ends first.</returns>
    public bool TryRead(ushort[] plane)
    {
        if (bitDepth > 8)
        {
            return TryReadDeep(plane);
        }

        for (int done = 0; done < plane.Length; done += ChunkBytes)
        {
            Span<byte> chunk = _buffer.AsSpan(0, Math.Min(ChunkBytes, plane.Length - done));
            if (!TryFill(chunk))
            {
                return false;
            }

            Widen(chunk, plane.AsSpan(done));
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<byte> bytes, Span<ushort> samples)
    {
        ReadOnlySpan<Vector<byte>> source = MemoryMarshal.Cast<byte, Vector<byte>>(bytes);
        Span<Vector<ushort>> target = MemoryMarshal.Cast<ushort, Vector<ushort>>(samples);
        for (int i = 0; i < source.Length; i++)
        {
            Vector.Widen(source[i], out target[2 * i], out target[(2 * i) + 1]);
        }

        for (int i = source.Length * Vector<byte>.Count; i < bytes.Length; i++)
        {
            samples[i] = bytes[i];
        }
    }

    private bool TryReadDeep(Span<ushort> plane)
    {
        bool isWhole = TryFill(MemoryMarshal.AsBytes(plane));
        if (!BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(plane, plane);
        }

        return isWhole;
    }

    private bool TryFill(Span<byte> bytes)
    {
        int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        BytesRead += count;
        return count == bytes.Length;
    }
}
