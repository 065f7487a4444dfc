using System.Runtime.CompilerServices;
using Jscd.Core;

namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>
/// Works out each parity bit as a sum of information bits, found by plain elimination. It is the quicker encoder for a short
/// code, and the reference for <see cref="SparseEncoder"/> and <see cref="ParityColumns"/>.
/// </summary>
internal sealed class DenseEncoder : IParityEncoder
{
    private readonly BitMatrix _equations;

    /// <summary>Eliminates from the last column back. Each pivot column becomes a parity bit; dependent checks drop out.</summary>
    public DenseEncoder(ParityCheckMatrix matrix, LongSetup setup)
    {
        var rows = new BitMatrix(matrix.Checks, matrix.Bits);
        for (int check = 0; check < matrix.Checks; check++)
        {
            foreach (int bit in matrix.BitsOf(check))
            {
                Bits.Flip(rows[check], bit);
            }
        }

        List<Pivot> pivots = rows.Eliminate([.. Enumerable.Range(0, matrix.Bits).Reverse()], companion: null, setup);
        pivots.Reverse();
        ParityColumns = [.. pivots.Select(pivot => pivot.Column)];
        int[] information = [.. Enumerable.Range(0, matrix.Bits).Except(ParityColumns)];
        _equations = new BitMatrix(pivots.Count, information.Length);
        byte[] picked = new byte[information.Length];
        for (int parity = 0; parity < pivots.Count; parity++)
        {
            Span<byte> row = rows[pivots[parity].Row];
            for (int bit = 0; bit < picked.Length; bit++)
            {
                picked[bit] = (byte)Bits.At(row, information[bit]);
            }

            Bits.Pack(picked, _equations[parity]);
        }
    }

    /// <summary>In rising order. A word has them in this order, after all the other columns.</summary>
    public int[] ParityColumns { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encode(Span<byte> word)
    {
        Span<byte> information = stackalloc byte[_equations.RowBytes];
        Bits.Pack(word[.._equations.Columns], information);
        for (int parity = 0; parity < _equations.Rows; parity++)
        {
            word[_equations.Columns + parity] = _equations.Times(parity, information);
        }
    }
}
