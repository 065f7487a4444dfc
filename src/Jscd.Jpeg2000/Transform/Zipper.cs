using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Between two vectors of 32-bit samples and the run that takes one from each in turn.</summary>
internal static class Zipper
{
    public const byte MiddleQuartersSwapped = 0b11_01_10_00;

    public static bool IsAvx2 => Avx2.IsSupported && Vector<int>.Count == Vector256<int>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Zip<T>(Vector<T> evens, Vector<T> odds, out Vector<T> first, out Vector<T> second)
    {
        if (IsAvx2)
        {
            Vector256<int> lows = Avx2.UnpackLow(evens.AsVector256().AsInt32(), odds.AsVector256().AsInt32());
            Vector256<int> highs = Avx2.UnpackHigh(evens.AsVector256().AsInt32(), odds.AsVector256().AsInt32());
            first = Avx2.Permute2x128(lows, highs, 0x20).As<int, T>().AsVector();
            second = Avx2.Permute2x128(lows, highs, 0x31).As<int, T>().AsVector();
        }
        else
        {
            // A pair is one 64-bit word, whose low half is the even sample.
            first = (Vector.WidenLower(evens.As<T, uint>()) | (Vector.WidenLower(odds.As<T, uint>()) << 32)).As<ulong, T>();
            second = (Vector.WidenUpper(evens.As<T, uint>()) | (Vector.WidenUpper(odds.As<T, uint>()) << 32)).As<ulong, T>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Unzip<T>(Vector<T> first, Vector<T> second, out Vector<T> evens, out Vector<T> odds)
    {
        if (IsAvx2)
        {
            Vector256<float> a = first.AsVector256().AsSingle();
            Vector256<float> b = second.AsVector256().AsSingle();
            evens = Avx2.Permute4x64(Avx.Shuffle(a, b, 0b10_00_10_00).AsInt64(), MiddleQuartersSwapped).As<long, T>().AsVector();
            odds = Avx2.Permute4x64(Avx.Shuffle(a, b, 0b11_01_11_01).AsInt64(), MiddleQuartersSwapped).As<long, T>().AsVector();
        }
        else
        {
            evens = Vector.Narrow(first.As<T, ulong>(), second.As<T, ulong>()).As<uint, T>();
            odds = Vector.Narrow(first.As<T, ulong>() >>> 32, second.As<T, ulong>() >>> 32).As<uint, T>();
        }
    }
}
