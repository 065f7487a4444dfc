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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Unsigned(Vector<int> signed, Vector<int> middle, Vector<int> most, bool isFloat)
    {
        // A float that is too low, or is not a number, converts to 0 or less on every processor.
        Vector<float> rounded = Vector.Round(Vector.AsVectorSingle(signed)) + Vector.ConvertToSingle(middle);
        Vector<int> clipped = isFloat
            ? Vector.ConvertToInt32Native(Vector.MinNative(Vector.ConvertToSingle(most), rounded))
            : Vector.Min(signed + middle, most);
        return Vector.AsVectorUInt32(Vector.Max(clipped, Vector<int>.Zero));
    }
}
