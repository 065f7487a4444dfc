using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Jscd.Fec.ReedSolomon;

/// <summary>Sums rows of bytes, each times its own factor in GF(256), a vector of columns at a time.</summary>
internal static unsafe class RowMixer
{
    // For each factor, its products with the 16 low nibbles and then with the 16 high ones.
    private static readonly byte[] NibbleProducts =
    [
        .. from factor in Enumerable.Range(0, 256)
        from entry in Enumerable.Range(0, 32)
        select GaloisField.Multiply(factor, entry < 16 ? entry : (entry - 16) << 4),
    ];

    /// <param name="matrix">Holds the rows.</param>
    /// <param name="rowStarts">Where each row starts in it. Each is as long as the sum, which must overlap none.</param>
    /// <param name="factors">One for each row.</param>
    /// <param name="sum">Is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Mix(ReadOnlySpan<byte> matrix, ReadOnlySpan<int> rowStarts, ReadOnlySpan<byte> factors, Span<byte> sum)
    {
        // Rows that are shorter than a vector are mixed with what follows them, if the matrix goes on that far.
        bool isNarrow = sum.Length < Vector128<byte>.Count;
        if (
            !Vector128.IsHardwareAccelerated
            || (isNarrow && rowStarts.ContainsAnyInRange(matrix.Length - Vector128<byte>.Count + 1, int.MaxValue))
        )
        {
            MixPlainly(matrix, rowStarts, factors, sum);
            return;
        }

        // The last vector overlaps the one before it, which is harmless since nothing is accumulated in place.
        fixed (byte* rows = matrix)
        {
            if (isNarrow)
            {
                Vector128<byte> mixed = ByNibbleTables(rows, rowStarts, factors);
                new ReadOnlySpan<byte>(&mixed, sum.Length).CopyTo(sum);
                return;
            }

            if (Avx2.IsSupported && sum.Length >= Vector256<byte>.Count)
            {
                for (int next = 0; next < sum.Length; next += Vector256<byte>.Count)
                {
                    int column = Math.Min(next, sum.Length - Vector256<byte>.Count);
                    (
                        Gfni.V256.IsSupported
                            ? ByFieldInstruction(rows + column, rowStarts, factors)
                            : ByWideNibbleTables(rows + column, rowStarts, factors)
                    ).CopyTo(sum[column..]);
                }

                return;
            }

            for (int next = 0; next < sum.Length; next += Vector128<byte>.Count)
            {
                int column = Math.Min(next, sum.Length - Vector128<byte>.Count);
                ByNibbleTables(rows + column, rowStarts, factors).CopyTo(sum[column..]);
            }
        }
    }

    /// <summary>The reference.</summary>
    public static void MixPlainly(ReadOnlySpan<byte> matrix, ReadOnlySpan<int> rowStarts, ReadOnlySpan<byte> factors, Span<byte> sum)
    {
        sum.Clear();
        for (int row = 0; row < factors.Length; row++)
        {
            for (int column = 0; column < sum.Length; column++)
            {
                sum[column] ^= GaloisField.Multiply(factors[row], matrix[rowStarts[row] + column]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> ByFieldInstruction(byte* columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<byte> factors)
    {
        Vector256<byte> sum = Vector256<byte>.Zero;
        for (int row = 0; row < factors.Length; row++)
        {
            sum ^= Gfni.V256.GaloisFieldMultiply(Vector256.Load(columns + rowStarts[row]), Vector256.Create(factors[row]));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> ByWideNibbleTables(byte* columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<byte> factors)
    {
        Vector256<byte> sum = Vector256<byte>.Zero;
        fixed (byte* products = NibbleProducts)
        {
            for (int row = 0; row < factors.Length; row++)
            {
                Vector256<byte> bytes = Vector256.Load(columns + rowStarts[row]);
                byte* tables = products + (32 * factors[row]);
                sum ^= Avx2.Shuffle(Avx2.BroadcastVector128ToVector256(tables), bytes & Vector256.Create((byte)15));
                sum ^= Avx2.Shuffle(Avx2.BroadcastVector128ToVector256(tables + 16), bytes >>> 4);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> ByNibbleTables(byte* columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<byte> factors)
    {
        Vector128<byte> sum = Vector128<byte>.Zero;
        fixed (byte* products = NibbleProducts)
        {
            for (int row = 0; row < factors.Length; row++)
            {
                Vector128<byte> bytes = Vector128.Load(columns + rowStarts[row]);
                byte* tables = products + (32 * factors[row]);
                sum ^= Vector128.ShuffleNative(Vector128.Load(tables), bytes & Vector128.Create((byte)15));
                sum ^= Vector128.ShuffleNative(Vector128.Load(tables + 16), bytes >>> 4);
            }
        }

        return sum;
    }
}
