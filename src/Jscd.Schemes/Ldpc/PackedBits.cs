using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Jscd.Schemes.Ldpc;

/// <summary>Moves between packed pass data and the forms that the word decoder has.</summary>
internal static class PackedBits
{
    /// <summary>+1 for each 0, and -1 for each 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToSigns(ReadOnlySpan<byte> packed, Span<float> signs)
    {
        Span<Vector128<float>> nibbles = MemoryMarshal.Cast<float, Vector128<float>>(signs);
        for (int i = 0; i < nibbles.Length; i++)
        {
            Vector128<int> atTop = Vector128.Create(packed[i >> 1] << (24 + (4 * (i & 1)))) * Vector128.Create(1, 2, 4, 8);
            nibbles[i] = Vector128<float>.One | (atTop.AsSingle() & Vector128.Create(-0f));
        }
    }

    /// <summary>Brings a word's known slots up to date, and lists the bit of the data that each changed slot carries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CopyChanges(ReadOnlySpan<byte> decided, Span<byte> known, ReadOnlySpan<int> bits, List<int> flips)
    {
        int slot = 0;
        for (; slot <= known.Length - Vector128<byte>.Count; slot += Vector128<byte>.Count)
        {
            Vector128<byte> isSame = Vector128.Equals(Vector128.Create(decided[slot..]), Vector128.Create<byte>(known[slot..]));
            for (uint changed = (~isSame).ExtractMostSignificantBits(); changed != 0; changed &= changed - 1)
            {
                flips.Add(bits[slot + BitOperations.TrailingZeroCount(changed)]);
            }
        }

        for (; slot < known.Length; slot++)
        {
            if (decided[slot] != known[slot])
            {
                flips.Add(bits[slot]);
            }
        }

        decided[..known.Length].CopyTo(known);
    }
}
