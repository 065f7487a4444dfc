using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Transform;

/// <summary>A wavelet as lifting steps. Even steps change the high-pass samples, and odd steps the low-pass ones.</summary>
internal interface ILiftingKernel<TSample>
{
    static abstract int Steps { get; }

    /// <summary>What analysis multiplies the high-pass samples by after the last step.</summary>
    static abstract TSample HighGain { get; }

    /// <summary>The same for the low-pass samples. It is the inverse of <see cref="HighGain"/>.</summary>
    static abstract TSample LowGain { get; }

    /// <summary>What analysis adds to a sample, from the sum of its two neighbours.</summary>
    static abstract Vector<TSample> Update(int step, Vector<TSample> neighbours);
}

/// <summary>The reversible 5/3 wavelet (F.4.8.1).</summary>
internal readonly struct Reversible53 : ILiftingKernel<int>
{
    public static int Steps => 2;

    public static int HighGain => 1;

    public static int LowGain => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Update(int step, Vector<int> neighbours) =>
        step == 0 ? -(neighbours >> 1) : (neighbours + new Vector<int>(2)) >> 2;
}

/// <summary>The irreversible 9/7 wavelet (F.4.8.2, Table F.4).</summary>
internal readonly struct Irreversible97 : ILiftingKernel<float>
{
    public static int Steps => 4;

    public static float HighGain => 1.230174104914001f;

    public static float LowGain => 1 / HighGain;

    private static ReadOnlySpan<float> Weights => [-1.586134342059924f, -0.052980118572961f, 0.882911075530934f, 0.443506852043971f];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Update(int step, Vector<float> neighbours) => neighbours * Weights[step];
}
