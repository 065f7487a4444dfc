using System.Runtime.CompilerServices;

namespace Jscd.Fec.Simd;

/// <summary>Floats that never move and start on a cache line, since a wide load across two lines costs double.</summary>
/// <remarks>The garbage collector frees them, so the owner must stay reachable while <see cref="Start"/> is in use.</remarks>
internal sealed unsafe class AlignedFloats(int length)
{
    private const int LineBytes = 64;

    private readonly float[] _pinned = GC.AllocateArray<float>(length + (LineBytes / sizeof(float)), pinned: true);

    public float* Start => (float*)(((nuint)Unsafe.AsPointer(ref _pinned[0]) + LineBytes - 1) & ~(nuint)(LineBytes - 1));

    public int Length => length;
}
