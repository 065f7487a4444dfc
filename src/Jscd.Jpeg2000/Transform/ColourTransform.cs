using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Transform;

/// <summary>The two component transforms (Annex G), in place, on planes from <see cref="PlanePool"/>.</summary>
internal static class ColourTransform
{
    private const float RedFromCr = 1.402f,
        GreenFromCb = -0.344136f,
        GreenFromCr = -0.714136f,
        BlueFromCb = 1.772f;

    /// <summary>The squared error in red, green and blue together that a unit error in a transformed component causes.</summary>
    public static double Energy(int component, bool isReversible) =>
        component switch
        {
            0 => 3,
            _ when isReversible => (1.0 + 1 + 9) / 16,
            1 => (GreenFromCb * GreenFromCb) + (BlueFromCb * BlueFromCb),
            _ => (RedFromCr * RedFromCr) + (GreenFromCr * GreenFromCr),
        };

    // G.2.1 and G.3.1.
    public static void Forward(int[][] planes, int pixels, bool isReversible) =>
        (isReversible ? (Action<int[][], int>)Apply<int, ForwardReversible> : Apply<float, ForwardIrreversible>)(planes, pixels);

    // G.2.2 and G.3.2.
    public static void Inverse(int[][] planes, int pixels, bool isReversible) =>
        (isReversible ? (Action<int[][], int>)Apply<int, InverseReversible> : Apply<float, InverseIrreversible>)(planes, pixels);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply<TSample, TMix>(int[][] planes, int pixels)
        where TSample : struct
        where TMix : struct, IMix<TSample>
    {
        TMix mix = default;
        Span<Vector<TSample>> first = PlanePool.Vectors<TSample>(planes[0], pixels),
            second = PlanePool.Vectors<TSample>(planes[1], pixels),
            third = PlanePool.Vectors<TSample>(planes[2], pixels);
        for (int i = 0; i < first.Length; i++)
        {
            (first[i], second[i], third[i]) = mix.Of(first[i], second[i], third[i]);
        }
    }

    private interface IMix<TSample>
    {
        (Vector<TSample>, Vector<TSample>, Vector<TSample>) Of(Vector<TSample> a, Vector<TSample> b, Vector<TSample> c);
    }

    private readonly struct ForwardReversible : IMix<int>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<int>, Vector<int>, Vector<int>) Of(Vector<int> red, Vector<int> green, Vector<int> blue) =>
            ((red + green + green + blue) >> 2, blue - green, red - green);
    }

    private readonly struct InverseReversible : IMix<int>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<int>, Vector<int>, Vector<int>) Of(Vector<int> luma, Vector<int> cb, Vector<int> cr)
        {
            Vector<int> green = luma - ((cb + cr) >> 2);
            return (cr + green, green, cb + green);
        }
    }

    private readonly struct ForwardIrreversible : IMix<float>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<float>, Vector<float>, Vector<float>) Of(Vector<float> red, Vector<float> green, Vector<float> blue)
        {
            Vector<float> luma = (red * 0.299f) + (green * 0.587f) + (blue * 0.114f);
            return (luma, (blue - luma) * (1 / BlueFromCb), (red - luma) * (1 / RedFromCr));
        }
    }

    private readonly struct InverseIrreversible : IMix<float>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<float>, Vector<float>, Vector<float>) Of(Vector<float> luma, Vector<float> cb, Vector<float> cr) =>
            (luma + (cr * RedFromCr), luma + (cb * GreenFromCb) + (cr * GreenFromCr), luma + (cb * BlueFromCb));
    }
}
