using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Jscd.Fec.Ldpc.Decoding.EightBit;

/// <summary>LLRs as signed bytes, in steps that put <see cref="Llr.Certain"/> just inside their range.</summary>
internal static class ByteLlr
{
    public const float StepsInOne = 4;

    /// <summary>Min-sum's scale, in 256ths.</summary>
    public static int FactorOf(float scale) => Math.Clamp((int)MathF.Round(256 * scale), 1, 256);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static sbyte Of(float llr) =>
        (sbyte)float.ConvertToIntegerNative<int>(MathF.Round(float.ClampNative(llr, -Llr.Certain, Llr.Certain) * StepsInOne));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Quantise(ReadOnlySpan<float> llrs, Span<sbyte> steps)
    {
        ReadOnlySpan<Vector<float>> wide = MemoryMarshal.Cast<float, Vector<float>>(llrs);
        Span<Vector<sbyte>> narrow = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(steps[..llrs.Length]);
        for (int i = 0; i < narrow.Length; i++)
        {
            ReadOnlySpan<Vector<float>> four = wide.Slice(4 * i, 4);
            narrow[i] = Vector.Narrow(Vector.Narrow(Of(four[0]), Of(four[1])), Vector.Narrow(Of(four[2]), Of(four[3])));
        }

        for (int i = narrow.Length * Vector<sbyte>.Count; i < llrs.Length; i++)
        {
            steps[i] = Of(llrs[i]);
        }
    }

    /// <summary>Changes a prior, and its posterior by as much. Where that saturates, the prior keeps only what went in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Replace(ref sbyte prior, ref sbyte posterior, sbyte wanted)
    {
        int changed = Saturate(posterior + wanted - prior);
        prior += (sbyte)(changed - posterior);
        posterior = (sbyte)changed;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static sbyte Saturate(int steps) => (sbyte)Math.Clamp(steps, sbyte.MinValue, sbyte.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Of(Vector<float> llrs) => Vector.ConvertToInt32Native(Vector.Round(Llr.Clip(llrs) * StepsInOne));
}
