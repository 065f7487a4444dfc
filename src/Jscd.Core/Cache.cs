using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Jscd.Core;

/// <summary>Hints that memory will soon be used. Any address is safe, and a processor without the hint does nothing.</summary>
internal static unsafe class Cache
{
    public const int LineBytes = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<T>(ref readonly T item) => Prefetch(Unsafe.AsPointer(in item));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* start, nint bytes)
    {
        for (nint at = 0; at < bytes; at += LineBytes)
        {
            Prefetch((byte*)start + at);
        }
    }
}
