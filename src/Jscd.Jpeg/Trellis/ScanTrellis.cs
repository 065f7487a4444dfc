using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;

namespace Jscd.Jpeg.Trellis;

/// <summary>The trellis of the words of a partitioned restart interval: for each block a DC word, and AC words up to its end.</summary>
/// <remarks>A state is a component and a node of its DC or AC tree. A place within the block would take 64 times the states.</remarks>
internal static class ScanTrellis
{
    public static BitTrellis Of(ScanLayout layout, IReadOnlyList<BlockCodes> codes, SymbolCounts counts)
    {
        int components = layout.Components.Count;
        var builder = new TrellisBuilder(roots: 2 * components);
        for (int component = 0; component < components; component++)
        {
            (int dcRoot, int acRoot, int nextDcRoot) = (2 * component, (2 * component) + 1, 2 * ((component + 1) % components));

            // Nor does a state count a component's blocks within an MCU: each is its last with the same probability.
            double lastShare = 1.0 / layout.Components[component].BlocksPerMcu;
            Destination[] nextBlock = lastShare == 1 ? [new(nextDcRoot)] : [new(dcRoot, 1 - lastShare), new(nextDcRoot, lastShare)];
            Destination[] sameBlock = [new(acRoot)];
            builder.AddCode(dcRoot, codes[component].Dc, Weights(counts.Dc(component)), _ => sameBlock);
            builder.AddCode(acRoot, codes[component].Ac, Weights(counts.Ac(component)), symbol =>
                symbol == JpegSymbols.EndOfBlock ? nextBlock : sameBlock
            );
        }

        return builder.Build();
    }

    private static double[] Weights(int[] counts) => [.. counts.Select(count => (double)count)];
}
