using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Jscd.Schemes.Convolutional;

/// <summary>LLRs as they cross between the decoders: one signed byte each. Only 0 becomes 0, so no hard decision changes.</summary>
internal static class SoftValues
{
    public const float Step = 0.25f;
    public const float MaxLlr = sbyte.MaxValue * Step;

    public static byte Quantise(float llr) =>
        (byte)(Math.Sign(llr) * (int)MathF.Round(Math.Clamp(Math.Abs(llr), Step, MaxLlr) / Step));

    public static void Quantise(ReadOnlySpan<float> llrs, Span<byte> levels)
    {
        int i = 0;
        for (int lanes = Vector<float>.Count; i <= llrs.Length - Vector<byte>.Count; i += Vector<byte>.Count)
        {
            Vector<short> low = Vector.Narrow(LevelsOf(llrs[i..]), LevelsOf(llrs[(i + lanes)..]));
            Vector<short> high = Vector.Narrow(LevelsOf(llrs[(i + (2 * lanes))..]), LevelsOf(llrs[(i + (3 * lanes))..]));
            Vector.Narrow(low, high).CopyTo(levels[i..]);
        }

        for (; i < llrs.Length; i++)
        {
            levels[i] = Quantise(llrs[i]);
        }
    }

    public static void Restore(ReadOnlySpan<byte> levels, Span<float> llrs)
    {
        llrs = llrs[..levels.Length];
        TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, sbyte>(levels), llrs);
        TensorPrimitives.Multiply(llrs, Step, llrs);
    }

    /// <summary>Packs the hard decisions on a whole number of bytes. A level of 0 gives a 0.</summary>
    public static void Decide(ReadOnlySpan<byte> levels, Span<byte> packed)
    {
        for (int i = 0; i < levels.Length / 8; i++)
        {
            // The product gathers the eight sign bits in its top byte.
            ulong signs = (BinaryPrimitives.ReadUInt64LittleEndian(levels[(8 * i)..]) >> 7) & 0x0101010101010101;
            packed[i] = (byte)((signs * 0x8040201008040201) >> 56);
        }
    }

    private static Vector<int> LevelsOf(ReadOnlySpan<float> values)
    {
        var llrs = new Vector<float>(values);
        Vector<float> magnitudes = Vector.ClampNative(Vector.Abs(llrs), new Vector<float>(Step), new Vector<float>(MaxLlr));
        Vector<int> levels = Vector.ConvertToInt32Native(Vector.CopySign(Vector.Round(magnitudes * (1 / Step)), llrs));
        return Vector.AndNot(levels, Vector.Equals(llrs, Vector<float>.Zero));
    }
}
