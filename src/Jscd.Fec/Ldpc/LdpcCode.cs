using System.Numerics;
using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Fec.Ldpc;

/// <summary>An LDPC code with a systematic encoder. Its bits are renumbered so that the information comes first.</summary>
internal sealed class LdpcCode
{
    // For each parity bit, the information bits that it is the sum of, packed as Bits.Pack does.
    private readonly byte[][] _parityEquations;

    public LdpcCode(ParityCheckMatrix matrix)
    {
        (byte[][] rows, int[] parityColumns) = Eliminate(matrix);
        int[] informationColumns = [.. Enumerable.Range(0, matrix.Bits).Except(parityColumns)];
        InformationBits = informationColumns.Length;
        int[] renumbered = new int[matrix.Bits];
        foreach ((int position, int column) in informationColumns.Concat(parityColumns).Index())
        {
            renumbered[column] = position;
        }

        Matrix = new ParityCheckMatrix(
            matrix.Bits,
            Array.ConvertAll(matrix.ToRows(), row => Array.ConvertAll(row, column => renumbered[column])),
            matrix.PuncturedBits
        );
        CanRecoverPuncturedBits = informationColumns.All(column => column < matrix.Bits - matrix.PuncturedBits);
        _parityEquations =
        [
            .. rows.Select(row =>
                PackRow(InformationBits, Enumerable.Range(0, InformationBits).Where(bit => Bits.At(row, informationColumns[bit]) != 0))
            ),
        ];
    }

    public ParityCheckMatrix Matrix { get; }

    public int Length => Matrix.Bits;

    public int InformationBits { get; }

    /// <summary>The information bits and the parity bits after them, up to the punctured ones.</summary>
    public int SentBits => Length - Matrix.PuncturedBits;

    public int SentParityBits => SentBits - InformationBits;

    public double Rate => (double)InformationBits / SentBits;

    /// <summary>Whether all punctured bits are parity bits. Otherwise two messages could be sent as the same symbols.</summary>
    public bool CanRecoverPuncturedBits { get; }

    /// <summary>Fills in the parity bits of a word whose information bits are set. Each byte holds one bit.</summary>
    public void Encode(Span<byte> word)
    {
        Span<byte> packed = stackalloc byte[PaddedBytes(InformationBits)];
        Bits.Pack(word[..InformationBits], packed);
        ReadOnlySpan<Vector<ulong>> information = Vectors(packed);
        for (int parity = 0; parity < _parityEquations.Length; parity++)
        {
            ReadOnlySpan<Vector<ulong>> equation = Vectors(_parityEquations[parity]);
            Vector<ulong> sums = Vector<ulong>.Zero;
            for (int i = 0; i < equation.Length; i++)
            {
                sums ^= equation[i] & information[i];
            }

            ulong sum = 0;
            for (int lane = 0; lane < Vector<ulong>.Count; lane++)
            {
                sum ^= sums[lane];
            }

            word[InformationBits + parity] = (byte)(BitOperations.PopCount(sum) & 1);
        }
    }

    // Gauss-Jordan elimination from the last column back. Each pivot column becomes a parity bit; dependent checks drop out.
    private static (byte[][] Rows, int[] PivotColumns) Eliminate(ParityCheckMatrix matrix)
    {
        byte[][] rows = Array.ConvertAll(matrix.ToRows(), row => PackRow(matrix.Bits, row));
        List<int> pivots = [];
        for (int column = matrix.Bits - 1; column >= 0 && pivots.Count < rows.Length; column--)
        {
            int found = Array.FindIndex(rows, pivots.Count, row => Bits.At(row, column) != 0);
            if (found < 0)
            {
                continue;
            }

            byte[] pivot = rows[found];
            (rows[found], rows[pivots.Count]) = (rows[pivots.Count], pivot);
            pivots.Add(column);
            foreach (byte[] row in rows)
            {
                if (row != pivot && Bits.At(row, column) != 0)
                {
                    AddRow(Vectors(pivot), Vectors(row));
                }
            }
        }

        // In rising order, so that a matrix that is already renumbered stays as it is.
        return ([.. rows.Take(pivots.Count).Reverse()], [.. pivots.AsEnumerable().Reverse()]);
    }

    private static void AddRow(ReadOnlySpan<Vector<ulong>> source, Span<Vector<ulong>> target)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] ^= source[i];
        }
    }

    private static byte[] PackRow(int length, IEnumerable<int> ones)
    {
        byte[] row = new byte[PaddedBytes(length)];
        foreach (int position in ones)
        {
            Bits.Flip(row, position);
        }

        return row;
    }

    private static int PaddedBytes(int bits) => (bits + (8 * Vector<byte>.Count) - 1) / (8 * Vector<byte>.Count) * Vector<byte>.Count;

    private static Span<Vector<ulong>> Vectors(Span<byte> row) => MemoryMarshal.Cast<byte, Vector<ulong>>(row);
}
