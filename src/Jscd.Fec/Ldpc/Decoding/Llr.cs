using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Fec.Ldpc.Decoding;

internal static class Llr
{
    /// <summary>The prior of a bit that is known to be 0. Decoders clip all priors to this magnitude.</summary>
    public const float Certain = 30;

    /// <summary>The nearest that a check's tanh product gets to 1, which limits its message to 16.6.</summary>
    public const float MaxTanh = 1 - (1f / (1 << 23));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Clip(Vector<float> llrs) =>
        Vector.ClampNative(llrs, new Vector<float>(-Certain), new Vector<float>(Certain));
}
