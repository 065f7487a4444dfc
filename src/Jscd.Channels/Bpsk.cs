using System.Numerics;

namespace Jscd.Channels;

internal static class Bpsk
{
    /// <summary>Sends 0 as +1 and 1 as -1. Each byte holds one bit.</summary>
    public static void Modulate(ReadOnlySpan<byte> bits, Span<float> symbols)
    {
        int i = 0;
        for (; i <= bits.Length - Vector<byte>.Count; i += Vector<byte>.Count)
        {
            Vector.Widen(new Vector<byte>(bits[i..]), out Vector<ushort> low, out Vector<ushort> high);
            Symbols(Vector.WidenLower(low)).CopyTo(symbols[i..]);
            Symbols(Vector.WidenUpper(low)).CopyTo(symbols[(i + Vector<float>.Count)..]);
            Symbols(Vector.WidenLower(high)).CopyTo(symbols[(i + (2 * Vector<float>.Count))..]);
            Symbols(Vector.WidenUpper(high)).CopyTo(symbols[(i + (3 * Vector<float>.Count))..]);
        }

        for (; i < bits.Length; i++)
        {
            symbols[i] = 1 - (2 * bits[i]);
        }
    }

    private static Vector<float> Symbols(Vector<uint> bits) => Vector<float>.One | Vector.AsVectorSingle(bits << 31);
}
