using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Jscd.Imaging;

/// <summary>The two halves of SSIM's window. Each reads and writes whole vectors of up to 16 floats, past the end if need be.</summary>
internal static unsafe class WindowFilter
{
    public const int Taps = 11;

    private const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private interface IFloatLanes<TVector>
    {
        static abstract TVector All(float value);

        static abstract TVector Times(TVector weight, float* tap);

        /// <summary>A processor that cannot fuse the two steps rounds twice, which moves the index by less than 1e-6.</summary>
        static abstract TVector Add(TVector weight, float* tap, TVector sum);

        static abstract void StoreSum(TVector left, TVector right, float* target);
    }

    public static void Across(float[] weights, float* row, float* target, int length)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Weights<Vector512<float>, Widest>.Across(weights, row, target, length);
        }
        else
        {
            Weights<Vector<float>, Usual>.Across(weights, row, target, length);
        }
    }

    /// <summary>The rows lie end to end in a ring.</summary>
    public static void Down(float[] weights, float* ring, int topRow, float* target, int length)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Weights<Vector512<float>, Widest>.Down(weights, ring, topRow, target, length);
        }
        else
        {
            Weights<Vector<float>, Usual>.Down(weights, ring, topRow, target, length);
        }
    }

    // As separate fields, which the compiler keeps in registers.
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Weights<TVector, TLanes>(float[] taps)
        where TVector : unmanaged
        where TLanes : struct, IFloatLanes<TVector>
    {
        private readonly TVector _w0 = TLanes.All(taps[0]);
        private readonly TVector _w1 = TLanes.All(taps[1]);
        private readonly TVector _w2 = TLanes.All(taps[2]);
        private readonly TVector _w3 = TLanes.All(taps[3]);
        private readonly TVector _w4 = TLanes.All(taps[4]);
        private readonly TVector _w5 = TLanes.All(taps[5]);
        private readonly TVector _w6 = TLanes.All(taps[6]);
        private readonly TVector _w7 = TLanes.All(taps[7]);
        private readonly TVector _w8 = TLanes.All(taps[8]);
        private readonly TVector _w9 = TLanes.All(taps[9]);
        private readonly TVector _w10 = TLanes.All(taps[10]);

        [MethodImpl(Kernel)]
        public static void Across(float[] taps, float* row, float* target, int length)
        {
            var weights = new Weights<TVector, TLanes>(taps);
            for (float* end = row + length; row < end; row += sizeof(TVector) / sizeof(float), target += sizeof(TVector) / sizeof(float))
            {
                TVector first = weights.First(row, row + 1, row + 2, row + 3, row + 4, row + 5);
                TLanes.StoreSum(first, weights.Last(row + 6, row + 7, row + 8, row + 9, row + 10), target);
            }
        }

        [MethodImpl(Kernel)]
        public static void Down(float[] taps, float* ring, int topRow, float* target, int length)
        {
            var weights = new Weights<TVector, TLanes>(taps);
            float* r0 = ring + ((uint)(topRow + 0) % Taps * length);
            float* r1 = ring + ((uint)(topRow + 1) % Taps * length);
            float* r2 = ring + ((uint)(topRow + 2) % Taps * length);
            float* r3 = ring + ((uint)(topRow + 3) % Taps * length);
            float* r4 = ring + ((uint)(topRow + 4) % Taps * length);
            float* r5 = ring + ((uint)(topRow + 5) % Taps * length);
            float* r6 = ring + ((uint)(topRow + 6) % Taps * length);
            float* r7 = ring + ((uint)(topRow + 7) % Taps * length);
            float* r8 = ring + ((uint)(topRow + 8) % Taps * length);
            float* r9 = ring + ((uint)(topRow + 9) % Taps * length);
            float* r10 = ring + ((uint)(topRow + 10) % Taps * length);
            for (nint at = 0; at < length; at += sizeof(TVector) / sizeof(float))
            {
                TVector first = weights.First(r0 + at, r1 + at, r2 + at, r3 + at, r4 + at, r5 + at);
                TLanes.StoreSum(first, weights.Last(r6 + at, r7 + at, r8 + at, r9 + at, r10 + at), target + at);
            }
        }

        // The sum is in two parts, so that neither waits long for its own last step.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private TVector First(float* a, float* b, float* c, float* d, float* e, float* f) =>
            TLanes.Add(_w5, f, TLanes.Add(_w4, e, TLanes.Add(_w3, d, TLanes.Add(_w2, c, TLanes.Add(_w1, b, TLanes.Times(_w0, a))))));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private TVector Last(float* g, float* h, float* i, float* j, float* k) =>
            TLanes.Add(_w6, g, TLanes.Add(_w7, h, TLanes.Add(_w8, i, TLanes.Add(_w9, j, TLanes.Times(_w10, k)))));
    }

    private readonly struct Usual : IFloatLanes<Vector<float>>
    {
        public static Vector<float> All(float value) => Vector.Create(value);

        public static Vector<float> Times(Vector<float> weight, float* tap) => weight * Vector.Load(tap);

        public static Vector<float> Add(Vector<float> weight, float* tap, Vector<float> sum) =>
            Vector.MultiplyAddEstimate(weight, Vector.Load(tap), sum);

        public static void StoreSum(Vector<float> left, Vector<float> right, float* target) => (left + right).Store(target);
    }

    private readonly struct Widest : IFloatLanes<Vector512<float>>
    {
        public static Vector512<float> All(float value) => Vector512.Create(value);

        public static Vector512<float> Times(Vector512<float> weight, float* tap) => weight * Vector512.Load(tap);

        public static Vector512<float> Add(Vector512<float> weight, float* tap, Vector512<float> sum) =>
            Vector512.MultiplyAddEstimate(weight, Vector512.Load(tap), sum);

        public static void StoreSum(Vector512<float> left, Vector512<float> right, float* target) => (left + right).Store(target);
    }
}
