using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Parity;

/// <summary>The room for a codestream in a frame's matrices.</summary>
internal sealed class MatrixBudget(MatrixLayout layout) : IRateBudget
{
    public long Limit => layout.Capacity;

    /// <summary>The fewest columns that the budget needs, spread evenly over the fewest matrices.</summary>
    /// <remarks>Where the optimiser is yet to choose the parity, the layout has the equal pattern that it starts from.</remarks>
    public static MatrixLayout LayoutFor(UlpSettings settings, int pixels)
    {
        long wanted = Math.Max(1, (long)((settings.UsesPerPixel ?? settings.Source.BitsPerPixel) * pixels / 8));
        int[] Pattern(int matrices) =>
            settings.Parity ?? [.. Enumerable.Repeat(ParityOptimiser.RateOptimal(settings.DesignLosses, matrices), settings.PacketBytes)];
        long BytesIn(int parity) => settings.Packets - (settings.UsesPerPixel is null ? parity : 0);

        // More matrices need more parity, and so more matrices.
        long needed = settings.Matrices ?? 1;
        (int count, int[] pattern) = (0, []);
        while (count < needed)
        {
            count =
                needed * settings.Packets * settings.PacketBytes <= SideInformation.MaxFrameBytes
                    ? (int)needed
                    : throw new InvalidInputException(
                        $"a frame would take {needed} matrices, which is over {SideInformation.MaxFrameBytes >> 20} MB; lower its budget"
                    );
            pattern = Pattern(count);
            needed = settings.Matrices ?? 1 + ((wanted - 1) / pattern.Sum(BytesIn));
        }

        int width = settings.Matrices is null ? 0 : pattern.Length;
        for (long held = 0; width < pattern.Length && held < wanted; width++)
        {
            held += count * BytesIn(pattern[width]);
        }

        return new MatrixLayout(settings.Packets, count, pattern[..width]);
    }

    public long Cost(CodestreamSize size) => size.TotalBytes;

    public string DescribeShortfall(long leastCost) =>
        $"the packets have room for {Limit} bytes of codestream, and this picture's headers need {leastCost}; "
        + "raise ulp.matrices or ulp.packet-bytes";
}
