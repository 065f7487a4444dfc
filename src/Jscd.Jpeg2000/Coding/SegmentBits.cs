using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>A codeword segment without its stuffed bits, in the form that <see cref="WideMqDecoder"/> reads.</summary>
/// <remarks>
/// The first word counts those that have been read, and the second is the number of the last. Each of the rest has 32 bits of the
/// segment above a single one. The last is all ones, and stands for all that follows the segment.
/// </remarks>
internal static class SegmentBits
{
    public const int Count = 0;
    public const int Last = 1;
    public const int First = 2;
    public const int WordBits = 32;

    [ThreadStatic]
    private static ulong[]? t_words;

    /// <summary>False if a stuffed bit is set. That is a carry or a marker, and what it does depends on just when it is read.</summary>
    public static bool CanHold(ReadOnlySpan<byte> segment)
    {
        for (int found; (found = segment.IndexOf((byte)0xFF)) >= 0 && found + 1 < segment.Length; segment = segment[(found + 1)..])
        {
            if (segment[found + 1] >= 0x80)
            {
                return false;
            }
        }

        return true;
    }

    /// <param name="segment">One that it <see cref="CanHold"/>.</param>
    /// <param name="bits">How many the segment has, without those that were stuffed.</param>
    /// <returns>This thread's buffer, which the next call overwrites.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong[] Of(ReadOnlySpan<byte> segment, out int bits)
    {
        int most = First + (segment.Length / 4) + 2;
        ulong[] words = t_words?.Length >= most ? t_words : t_words = new ulong[2 * most];
        int next = First;
        int heldBits = 0;
        ulong held = 0;
        bool isStuffed = false;
        for (int at = 0; at < segment.Length;)
        {
            if (!isStuffed && at + 4 <= segment.Length && BinaryPrimitives.ReadUInt32BigEndian(segment[at..]) is var four && !HasFF(four))
            {
                held = (held << WordBits) | four;
                heldBits += WordBits;
                at += 4;
            }
            else
            {
                int size = isStuffed ? 7 : 8;
                held = (held << size) | segment[at];
                heldBits += size;
                isStuffed = segment[at++] == 0xFF;
            }

            if (heldBits >= WordBits)
            {
                heldBits -= WordBits;
                words[next++] = Word((uint)(held >> heldBits));
            }
        }

        bits = (WordBits * (next - First)) + heldBits;
        words[next] = Word((uint)~(~held << (WordBits - heldBits)));
        words[++next] = Word(uint.MaxValue);
        words[Count] = First;
        words[Last] = (ulong)next;
        return words;
    }

    private static bool HasFF(uint four) => ((~four - 0x01010101) & four & 0x80808080) != 0;

    private static ulong Word(uint bits) => ((ulong)bits << 1) | 1;
}
