using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Core;

/// <summary>Moves bits between bytes of eight, most significant first, and bytes that each hold one 0 or 1.</summary>
internal static class Bits
{
    // Multiplying by this sends bit 8i to bit 63 - i, and bit 7 - i to bit 8i + 7.
    private const ulong Diagonal = 0x8040201008040201;

    public static void Unpack(ReadOnlySpan<byte> packed, Span<byte> bits)
    {
        for (int i = 0; i < packed.Length; i++)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(bits[(8 * i)..], ((packed[i] * Diagonal) >> 7) & 0x0101010101010101);
        }
    }

    /// <summary>A last byte that is not full is padded with zeros.</summary>
    public static void Pack(ReadOnlySpan<byte> bits, Span<byte> packed)
    {
        int whole = bits.Length / 8;
        for (int i = 0; i < whole; i++)
        {
            packed[i] = (byte)((BinaryPrimitives.ReadUInt64LittleEndian(bits[(8 * i)..]) * Diagonal) >> 56);
        }

        if (bits.Length % 8 != 0)
        {
            Span<byte> last = stackalloc byte[8];
            bits[(8 * whole)..].CopyTo(last);
            Pack(last, packed[whole..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int At(ReadOnlySpan<byte> packed, int position) => (packed[position >> 3] >> (~position & 7)) & 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Flip(Span<byte> packed, int position) => packed[position >> 3] ^= (byte)(0x80 >> (position & 7));

    /// <summary>The positions, in rising order, at which two packed strings of one length differ.</summary>
    public static int[] Differences(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right)
    {
        List<int> positions = [];
        for (int i = left.CommonPrefixLength(right); i < left.Length; i += 1 + left[(i + 1)..].CommonPrefixLength(right[(i + 1)..]))
        {
            for (
                uint differing = (uint)(left[i] ^ right[i]) << 24;
                differing != 0;
                differing &= ~(0x80000000 >> BitOperations.LeadingZeroCount(differing))
            )
            {
                positions.Add((8 * i) + BitOperations.LeadingZeroCount(differing));
            }
        }

        return [.. positions];
    }
}
