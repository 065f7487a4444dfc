using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp;

/// <summary>
/// Bahmani's estimate of the guesses that are verified in one matrix's critical segment (chapter 5), from the bytes as sent.
/// </summary>
/// <param name="layout">The frame's matrices.</param>
/// <param name="codestream">As sent.</param>
/// <param name="columns">The critical segment, whose columns all have one parity.</param>
/// <param name="auxBits">a in the thesis.</param>
internal sealed class ComplexityModel(MatrixLayout layout, byte[] codestream, int[] columns, int auxBits)
{
    private readonly CodestreamIndex _index = CodestreamIndex.OfCodestream(codestream);

    /// <summary>Equation 5.2: g_i, when the first erasure is in this row.</summary>
    public double Verifications(int row) =>
        (
            from column in columns
            let offset = layout.StartOf(column) + row
            where _index.Chunks.Length > 0
            let pass = _index.ChunkAt(offset)
            where offset >= pass.Offset && offset < pass.End
            group codestream[offset] by pass into symbols
            select GuessesToFind([.. symbols], symbols.Count() == 1 ? 8 : 8 - auxBits)
        ).Sum();

    /// <summary>Equation 5.3, with q_i for this many packets lost at random places.</summary>
    public double ExpectedVerifications(int lostPackets)
    {
        (double expected, double noneYet) = (0, 1);
        for (int row = 0; row < layout.DataRowsOf(columns[0]) && noneYet > 1e-9; row++)
        {
            double first = noneYet * lostPackets / (layout.Rows - row);
            (expected, noneYet) = (expected + (first * Verifications(row)), noneYet - first);
        }

        return expected;
    }

    // Equation 5.1: the symbols of a pass are the digits of one number, which the search counts up to from 0.
    private static double GuessesToFind(byte[] symbols, int unknownBits) =>
        1 + symbols.Aggregate(0.0, (count, symbol) => Math.ScaleB(count, unknownBits) + (symbol % (1 << unknownBits)));
}
