using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Jscd.Fec.Simd;

// The framework keeps its own interface over these three types internal, so each needs this thin wrapper.
internal readonly record struct Lanes512(Vector512<float> Value) : ILanes<Lanes512>
{
    public static int Count => Vector512<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator &(Lanes512 left, Lanes512 right) => new(left.Value & right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator ^(Lanes512 left, Lanes512 right) => new(left.Value ^ right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Abs(Lanes512 value) => new(Vector512.Abs(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 All(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.MinNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.MaxNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Mask(uint lanes) =>
        new(
            ~Vector512
                .IsZero(
                    Vector512.Create(lanes) & Vector512.Create(1u, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768)
                )
                .AsSingle()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 whereSet, Lanes512 elsewhere) =>
        new(Vector512.ConditionalSelect(mask.Value, whereSet.Value, elsewhere.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Shuffle(Lanes512 value, Lanes512 indices) => new(Vector512.ShuffleNative(value.Value, indices.Value.AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static unsafe void StorePastCache(Lanes512 value, Lanes512* address) => value.Value.StoreAlignedNonTemporal((float*)address);

    [MethodImpl(AggressiveInlining)]
    public static uint LanesBelow(Lanes512 left, Lanes512 right) =>
        (uint)Vector512.LessThan(left.Value, right.Value).ExtractMostSignificantBits();
}

internal readonly record struct Lanes256(Vector256<float> Value) : ILanes<Lanes256>
{
    public static int Count => Vector256<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator &(Lanes256 left, Lanes256 right) => new(left.Value & right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator ^(Lanes256 left, Lanes256 right) => new(left.Value ^ right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Abs(Lanes256 value) => new(Vector256.Abs(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 All(float value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Min(Lanes256 left, Lanes256 right) => new(Vector256.MinNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Max(Lanes256 left, Lanes256 right) => new(Vector256.MaxNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Mask(uint lanes) =>
        new(~Vector256.IsZero(Vector256.Create(lanes) & Vector256.Create(1u, 2, 4, 8, 16, 32, 64, 128)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 whereSet, Lanes256 elsewhere) =>
        new(Vector256.ConditionalSelect(mask.Value, whereSet.Value, elsewhere.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Shuffle(Lanes256 value, Lanes256 indices) => new(Vector256.ShuffleNative(value.Value, indices.Value.AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static unsafe void StorePastCache(Lanes256 value, Lanes256* address) => value.Value.StoreAlignedNonTemporal((float*)address);

    [MethodImpl(AggressiveInlining)]
    public static uint LanesBelow(Lanes256 left, Lanes256 right) =>
        (uint)Vector256.LessThan(left.Value, right.Value).ExtractMostSignificantBits();
}

internal readonly record struct Lanes128(Vector128<float> Value) : ILanes<Lanes128>
{
    public static int Count => Vector128<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator &(Lanes128 left, Lanes128 right) => new(left.Value & right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator ^(Lanes128 left, Lanes128 right) => new(left.Value ^ right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Abs(Lanes128 value) => new(Vector128.Abs(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 All(float value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Min(Lanes128 left, Lanes128 right) => new(Vector128.MinNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Max(Lanes128 left, Lanes128 right) => new(Vector128.MaxNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Mask(uint lanes) => new(~Vector128.IsZero(Vector128.Create(lanes) & Vector128.Create(1u, 2, 4, 8)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 whereSet, Lanes128 elsewhere) =>
        new(Vector128.ConditionalSelect(mask.Value, whereSet.Value, elsewhere.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Shuffle(Lanes128 value, Lanes128 indices) => new(Vector128.ShuffleNative(value.Value, indices.Value.AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static unsafe void StorePastCache(Lanes128 value, Lanes128* address) => value.Value.StoreAlignedNonTemporal((float*)address);

    [MethodImpl(AggressiveInlining)]
    public static uint LanesBelow(Lanes128 left, Lanes128 right) =>
        (uint)Vector128.LessThan(left.Value, right.Value).ExtractMostSignificantBits();
}
