using System.Runtime.Intrinsics;

namespace Jscd.Fec.Simd;

/// <summary>Every width works on every processor, and gives the same bits. One that the processor lacks is only slow.</summary>
internal enum VectorWidth
{
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

internal static class Processor
{
    public static VectorWidth WidestVectors =>
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;
}
