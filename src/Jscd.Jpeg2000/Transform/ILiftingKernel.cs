using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Transform;

/// <summary>A wavelet as lifting steps. Even steps change the high-pass samples, and odd steps the low-pass ones.</summary>
/// <remarks>A value of the type is one step, or its inverse.</remarks>
internal interface ILiftingKernel<TSample, out TSelf>
{
    static abstract int Steps { get; }

    /// <summary>What analysis multiplies the high-pass samples by after the last step.</summary>
    static abstract TSample HighGain { get; }

    /// <summary>The same for the low-pass samples. It is the inverse of <see cref="HighGain"/>.</summary>
    static abstract TSample LowGain { get; }

    static abstract TSelf Step(int step, bool undo);

    /// <summary>What it adds to a sample, from the sum of its two neighbours.</summary>
    Vector<TSample> Change(Vector<TSample> neighbours);
}

/// <summary>The reversible 5/3 wavelet (F.4.8.1).</summary>
internal readonly struct Reversible53(Vector<int> rounding, int shift, Vector<int> negation) : ILiftingKernel<int, Reversible53>
{
    public static int Steps => 2;

    public static int HighGain => 1;

    public static int LowGain => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Reversible53 Step(int step, bool undo) => new(new(2 * step), 1 + step, new((step == 0) == undo ? 0 : -1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Change(Vector<int> neighbours) => (((neighbours + rounding) >> shift) ^ negation) - negation;
}

/// <summary>The irreversible 9/7 wavelet (F.4.8.2, Table F.4).</summary>
internal readonly struct Irreversible97(Vector<float> weight) : ILiftingKernel<float, Irreversible97>
{
    private const float Gain = 1.230174104914001f;

    public static int Steps => 4;

    public static float HighGain => Gain;

    public static float LowGain => 1 / Gain;

    private static ReadOnlySpan<float> Weights => [-1.586134342059924f, -0.052980118572961f, 0.882911075530934f, 0.443506852043971f];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Irreversible97 Step(int step, bool undo) => new(new(undo ? -Weights[step] : Weights[step]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Change(Vector<float> neighbours) => neighbours * weight;
}
