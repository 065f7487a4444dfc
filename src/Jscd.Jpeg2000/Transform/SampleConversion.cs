using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Imaging;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Between a picture's unsigned samples and the signed ones, int or float, that the transforms take (G.1).</summary>
internal static class SampleConversion
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToSigned(ReadOnlySpan<ushort> samples, Span<int> plane, PictureFormat format, bool asFloat)
    {
        ReadOnlySpan<Vector<ushort>> source = MemoryMarshal.Cast<ushort, Vector<ushort>>(samples);
        Span<Vector<int>> target = MemoryMarshal.Cast<int, Vector<int>>(plane);
        Vector<int> middle = new(format.MidValue);
        for (int i = 0; i < source.Length; i++)
        {
            Vector<int> low = Vector.AsVectorInt32(Vector.WidenLower(source[i])) - middle,
                high = Vector.AsVectorInt32(Vector.WidenUpper(source[i])) - middle;
            target[2 * i] = asFloat ? Vector.AsVectorInt32(Vector.ConvertToSingle(low)) : low;
            target[(2 * i) + 1] = asFloat ? Vector.AsVectorInt32(Vector.ConvertToSingle(high)) : high;
        }

        for (int i = source.Length * Vector<ushort>.Count; i < samples.Length; i++)
        {
            plane[i] = asFloat ? BitConverter.SingleToInt32Bits(samples[i] - format.MidValue) : samples[i] - format.MidValue;
        }
    }

    /// <summary>Rounds to even, and clips to the picture's range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToUnsigned(ReadOnlySpan<int> plane, Span<ushort> samples, int bitDepth, bool isFloat)
    {
        ReadOnlySpan<Vector<int>> source = MemoryMarshal.Cast<int, Vector<int>>(plane);
        Span<Vector<ushort>> target = MemoryMarshal.Cast<ushort, Vector<ushort>>(samples);
        Vector<int> middle = new(1 << (bitDepth - 1)),
            most = new((1 << bitDepth) - 1);
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = Vector.Narrow(Unsigned(source[2 * i], middle, most, isFloat), Unsigned(source[(2 * i) + 1], middle, most, isFloat));
        }

        for (int i = target.Length * Vector<ushort>.Count; i < samples.Length; i++)
        {
            samples[i] = (ushort)Unsigned(new Vector<int>(plane[i]), middle, most, isFloat)[0];
        }
    }

    /// <summary>Scales floats and cuts them toward zero, leaving ints in their place (E.2).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Quantise(Span<int> row, float scale)
    {
        Span<Vector<int>> vectors = MemoryMarshal.Cast<int, Vector<int>>(row);
        foreach (ref Vector<int> vector in vectors)
        {
            vector = Vector.ConvertToInt32(Vector.AsVectorSingle(vector) * scale);
        }

        foreach (ref int sample in row[(vectors.Length * Vector<int>.Count)..])
        {
            sample = (int)(BitConverter.Int32BitsToSingle(sample) * scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Unsigned(Vector<int> signed, Vector<int> middle, Vector<int> most, bool isFloat)
    {
        Vector<int> shifted = isFloat
            ? Vector.ConvertToInt32(Vector.Round(Vector.AsVectorSingle(signed)) + Vector.ConvertToSingle(middle))
            : signed + middle;
        return Vector.AsVectorUInt32(Vector.Min(Vector.Max(shifted, Vector<int>.Zero), most));
    }
}
