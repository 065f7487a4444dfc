using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Jscd.Fec.Simd;

internal readonly unsafe struct Bytes512 : IByteLanes<Vector512<sbyte>>
{
    public static Vector512<sbyte> All(sbyte value) => Vector512.Create(value);

    public static Vector512<sbyte> AddSaturate(Vector512<sbyte> left, Vector512<sbyte> right) => Vector512.AddSaturate(left, right);

    public static Vector512<sbyte> SubtractSaturate(Vector512<sbyte> left, Vector512<sbyte> right) =>
        Vector512.SubtractSaturate(left, right);

    public static Vector512<sbyte> Subtract(Vector512<sbyte> left, Vector512<sbyte> right) => left - right;

    public static Vector512<sbyte> And(Vector512<sbyte> left, Vector512<sbyte> right) => left & right;

    public static Vector512<sbyte> Xor(Vector512<sbyte> left, Vector512<sbyte> right) => left ^ right;

    public static Vector512<sbyte> Abs(Vector512<sbyte> value) => Vector512.Abs(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<sbyte> Min(Vector512<sbyte> left, Vector512<sbyte> right) =>
        Vector512.Min(left.AsByte(), right.AsByte()).AsSByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<sbyte> Max(Vector512<sbyte> left, Vector512<sbyte> right) =>
        Vector512.Max(left.AsByte(), right.AsByte()).AsSByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<sbyte> SelectEqual(
        Vector512<sbyte> left,
        Vector512<sbyte> right,
        Vector512<sbyte> whereEqual,
        Vector512<sbyte> elsewhere
    ) => Vector512.ConditionalSelect(Vector512.Equals(left, right), whereEqual, elsewhere);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<sbyte> WithSigns(Vector512<sbyte> value, Vector512<sbyte> signs) =>
        Vector512.ConditionalSelect(Vector512.IsNegative(signs), -value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreWhere(Vector512<sbyte> mask, Vector512<sbyte> value, sbyte* to)
    {
        if (Avx512BW.IsSupported)
        {
            Avx512BW.MaskStore(to, mask, value);
        }
        else
        {
            Vector512.ConditionalSelect(mask, value, Vector512.Load(to)).Store(to);
        }
    }

    public static bool AnyNegative(Vector512<sbyte> value) => value.ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<sbyte> Scale(Vector512<sbyte> value, Vector512<sbyte> factor)
    {
        Vector512<ushort> low = Vector512.Create((ushort)0xFF);
        Vector512<ushort> even = (value.AsUInt16() & low) * factor.AsUInt16();
        Vector512<ushort> odd = (value.AsUInt16() >>> 8) * factor.AsUInt16();
        return ((even >>> 8) | Vector512.AndNot(odd, low)).AsSByte();
    }
}

internal readonly unsafe struct Bytes256 : IByteLanes<Vector256<sbyte>>
{
    public static Vector256<sbyte> All(sbyte value) => Vector256.Create(value);

    public static Vector256<sbyte> AddSaturate(Vector256<sbyte> left, Vector256<sbyte> right) => Vector256.AddSaturate(left, right);

    public static Vector256<sbyte> SubtractSaturate(Vector256<sbyte> left, Vector256<sbyte> right) =>
        Vector256.SubtractSaturate(left, right);

    public static Vector256<sbyte> Subtract(Vector256<sbyte> left, Vector256<sbyte> right) => left - right;

    public static Vector256<sbyte> And(Vector256<sbyte> left, Vector256<sbyte> right) => left & right;

    public static Vector256<sbyte> Xor(Vector256<sbyte> left, Vector256<sbyte> right) => left ^ right;

    public static Vector256<sbyte> Abs(Vector256<sbyte> value) => Vector256.Abs(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<sbyte> Min(Vector256<sbyte> left, Vector256<sbyte> right) =>
        Vector256.Min(left.AsByte(), right.AsByte()).AsSByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<sbyte> Max(Vector256<sbyte> left, Vector256<sbyte> right) =>
        Vector256.Max(left.AsByte(), right.AsByte()).AsSByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<sbyte> SelectEqual(
        Vector256<sbyte> left,
        Vector256<sbyte> right,
        Vector256<sbyte> whereEqual,
        Vector256<sbyte> elsewhere
    ) => Vector256.ConditionalSelect(Vector256.Equals(left, right), whereEqual, elsewhere);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<sbyte> WithSigns(Vector256<sbyte> value, Vector256<sbyte> signs) =>
        Avx2.IsSupported
            ? Avx2.Sign(value, signs | Vector256<sbyte>.One)
            : Vector256.ConditionalSelect(Vector256.IsNegative(signs), -value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreWhere(Vector256<sbyte> mask, Vector256<sbyte> value, sbyte* to) =>
        Vector256.ConditionalSelect(mask, value, Vector256.Load(to)).Store(to);

    public static bool AnyNegative(Vector256<sbyte> value) => value.ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<sbyte> Scale(Vector256<sbyte> value, Vector256<sbyte> factor)
    {
        Vector256<ushort> low = Vector256.Create((ushort)0xFF);
        Vector256<ushort> even = (value.AsUInt16() & low) * factor.AsUInt16();
        Vector256<ushort> odd = (value.AsUInt16() >>> 8) * factor.AsUInt16();
        return ((even >>> 8) | Vector256.AndNot(odd, low)).AsSByte();
    }
}

internal readonly unsafe struct Bytes128 : IByteLanes<Vector128<sbyte>>
{
    public static Vector128<sbyte> All(sbyte value) => Vector128.Create(value);

    public static Vector128<sbyte> AddSaturate(Vector128<sbyte> left, Vector128<sbyte> right) => Vector128.AddSaturate(left, right);

    public static Vector128<sbyte> SubtractSaturate(Vector128<sbyte> left, Vector128<sbyte> right) =>
        Vector128.SubtractSaturate(left, right);

    public static Vector128<sbyte> Subtract(Vector128<sbyte> left, Vector128<sbyte> right) => left - right;

    public static Vector128<sbyte> And(Vector128<sbyte> left, Vector128<sbyte> right) => left & right;

    public static Vector128<sbyte> Xor(Vector128<sbyte> left, Vector128<sbyte> right) => left ^ right;

    public static Vector128<sbyte> Abs(Vector128<sbyte> value) => Vector128.Abs(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<sbyte> Min(Vector128<sbyte> left, Vector128<sbyte> right) =>
        Vector128.Min(left.AsByte(), right.AsByte()).AsSByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<sbyte> Max(Vector128<sbyte> left, Vector128<sbyte> right) =>
        Vector128.Max(left.AsByte(), right.AsByte()).AsSByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<sbyte> SelectEqual(
        Vector128<sbyte> left,
        Vector128<sbyte> right,
        Vector128<sbyte> whereEqual,
        Vector128<sbyte> elsewhere
    ) => Vector128.ConditionalSelect(Vector128.Equals(left, right), whereEqual, elsewhere);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<sbyte> WithSigns(Vector128<sbyte> value, Vector128<sbyte> signs) =>
        Ssse3.IsSupported
            ? Ssse3.Sign(value, signs | Vector128<sbyte>.One)
            : Vector128.ConditionalSelect(Vector128.IsNegative(signs), -value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreWhere(Vector128<sbyte> mask, Vector128<sbyte> value, sbyte* to) =>
        Vector128.ConditionalSelect(mask, value, Vector128.Load(to)).Store(to);

    public static bool AnyNegative(Vector128<sbyte> value) => value.ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<sbyte> Scale(Vector128<sbyte> value, Vector128<sbyte> factor)
    {
        Vector128<ushort> low = Vector128.Create((ushort)0xFF);
        Vector128<ushort> even = (value.AsUInt16() & low) * factor.AsUInt16();
        Vector128<ushort> odd = (value.AsUInt16() >>> 8) * factor.AsUInt16();
        return ((even >>> 8) | Vector128.AndNot(odd, low)).AsSByte();
    }
}
