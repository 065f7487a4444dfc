using Jscd.Core;

namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>A matrix whose bits are renumbered so that the information comes first, and its encoder.</summary>
/// <param name="Matrix">The renumbered matrix.</param>
/// <param name="InformationBits">The bits that are free.</param>
/// <param name="Columns">The column that each bit had before.</param>
/// <param name="Encoder">Works on renumbered words.</param>
internal sealed record SystematicForm(ParityCheckMatrix Matrix, int InformationBits, int[] Columns, IParityEncoder Encoder)
{
    private const string SetupTask = "setting up the encoder";

    // Up to here, elimination takes no noticeable time.
    private const long MostDenseEntries = 1 << 23;

    /// <summary>Both ways give the same form and the same codewords. This takes the quicker.</summary>
    public static SystematicForm Of(ParityCheckMatrix matrix) =>
        (long)matrix.Bits * matrix.Checks <= MostDenseEntries ? Dense(matrix) : Sparse(matrix);

    public static SystematicForm Dense(ParityCheckMatrix matrix)
    {
        var encoder = new DenseEncoder(matrix, new LongSetup(SetupTask));
        int[] columns = ParityLast(matrix.Bits, encoder.ParityColumns);
        return new SystematicForm(matrix.WithColumns(columns), matrix.Bits - encoder.ParityColumns.Length, columns, encoder);
    }

    public static SystematicForm Sparse(ParityCheckMatrix matrix)
    {
        var setup = new LongSetup(SetupTask);
        var system = new GapSystem(matrix, Math.Max(0, matrix.Bits - matrix.Checks), setup);
        int[] parity = ParityColumns.Of(system, setup);
        int[] columns = ParityLast(matrix.Bits, parity);
        int informationBits = matrix.Bits - parity.Length;
        if (system.Pivots.Count < system.Order.GapBits.Count)
        {
            system = new GapSystem(matrix.WithColumns(columns), informationBits, setup);
        }

        return new SystematicForm(system.Matrix, informationBits, columns, new SparseEncoder(system));
    }

    private static int[] ParityLast(int bits, int[] parity)
    {
        int[] columns = new int[bits];
        for (int column = 0, passed = 0; column < bits; column++)
        {
            bool isParity = passed < parity.Length && parity[passed] == column;
            columns[isParity ? bits - parity.Length + passed++ : column - passed] = column;
        }

        return columns;
    }
}
