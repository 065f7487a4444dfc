using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>A dense matrix over GF(2). A row is packed as <see cref="Bits.Pack"/> does, and padded to whole vectors.</summary>
internal sealed class BitMatrix
{
    private readonly byte[] _bytes;

    public BitMatrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        RowBytes = (columns + (8 * Vector<byte>.Count) - 1) / (8 * Vector<byte>.Count) * Vector<byte>.Count;
        _bytes = new byte[rows * RowBytes];
    }

    public int Rows { get; }

    public int Columns { get; }

    public int RowBytes { get; }

    public Span<byte> this[int row] => _bytes.AsSpan(row * RowBytes, RowBytes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<byte> source, Span<byte> target)
    {
        ReadOnlySpan<Vector<byte>> from = MemoryMarshal.Cast<byte, Vector<byte>>(source);
        Span<Vector<byte>> to = MemoryMarshal.Cast<byte, Vector<byte>>(target);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] ^= from[i];
        }
    }

    /// <summary>The product of a row and a vector that is packed and padded in the same way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte Times(int row, ReadOnlySpan<byte> vector)
    {
        ReadOnlySpan<Vector<ulong>> left = MemoryMarshal.Cast<byte, Vector<ulong>>(this[row]);
        ReadOnlySpan<Vector<ulong>> right = MemoryMarshal.Cast<byte, Vector<ulong>>(vector)[..left.Length];
        Vector<ulong> sums = Vector<ulong>.Zero;
        for (int i = 0; i < left.Length; i++)
        {
            sums ^= left[i] & right[i];
        }

        // Each byte's parity is folded into its top bit, so that one instruction can collect them.
        sums ^= sums << 4;
        sums ^= sums << 2;
        sums ^= sums << 1;
        return (byte)(Vector.CountWhereAllBitsSet(Vector.IsNegative(Vector.AsVectorSByte(sums))) & 1);
    }

    /// <summary>Gauss-Jordan elimination in place, which tries the columns in the order given.</summary>
    /// <param name="columns">The candidates for pivots.</param>
    /// <param name="companion">Its rows are added to each other in the same way.</param>
    /// <param name="setup">Hears of the progress.</param>
    /// <returns>The pivots, in the order found. Rows do not move, and one that has no pivot ends as zeros in those columns.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Pivot> Eliminate(ReadOnlySpan<int> columns, BitMatrix? companion, LongSetup setup)
    {
        List<Pivot> pivots = [];
        bool[] isUsed = new bool[Rows];
        int[] holders = new int[Rows];
        for (int next = 0; next < columns.Length && pivots.Count < Rows; next++)
        {
            setup.Report("eliminating", pivots.Count, Math.Min(Rows, columns.Length));
            int count = 0;
            int pivot = -1;
            for (int row = 0; row < Rows; row++)
            {
                holders[count] = row;
                count += Bits.At(this[row], columns[next]);
            }

            for (int i = 0; i < count && pivot < 0; i++)
            {
                pivot = isUsed[holders[i]] ? -1 : holders[i];
            }

            if (pivot >= 0)
            {
                isUsed[pivot] = true;
                pivots.Add(new Pivot(pivot, columns[next]));
                AddToOthers(pivot, holders.AsSpan(0, count));
                companion?.AddToOthers(pivot, holders.AsSpan(0, count));
            }
        }

        return pivots;
    }

    /// <summary>Goes through rows in the order given, and names each that is not a sum of those before it.</summary>
    /// <remarks>It spoils the rows that it looks at.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int> IndependentRows(ReadOnlySpan<int> rows, LongSetup setup)
    {
        List<int> found = [];
        int[] rowLeadingAt = new int[Columns];
        Array.Fill(rowLeadingAt, -1);
        for (int next = 0; next < rows.Length && found.Count < Columns; next++)
        {
            setup.Report("choosing the information bits", next, rows.Length);
            Span<byte> row = this[rows[next]];
            int lead = FirstOne(row);
            for (; lead >= 0 && rowLeadingAt[lead] >= 0; lead = FirstOne(row))
            {
                Add(this[rowLeadingAt[lead]], row);
            }

            if (lead >= 0)
            {
                rowLeadingAt[lead] = rows[next];
                found.Add(rows[next]);
            }
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstOne(ReadOnlySpan<byte> row)
    {
        int index = row.IndexOfAnyExcept((byte)0);
        return index < 0 ? -1 : (8 * index) + BitOperations.LeadingZeroCount((uint)row[index] << 24);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToOthers(int source, ReadOnlySpan<int> rows)
    {
        foreach (int row in rows)
        {
            if (row != source)
            {
                Add(this[source], this[row]);
            }
        }
    }
}

/// <summary>A check, and the bit that it is used to work out.</summary>
internal readonly record struct Pivot(int Row, int Column);
