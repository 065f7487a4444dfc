using Jscd.Jpeg2000.Encoders;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>A place to cut a block, with the distortion that it removes for each byte since the cut before.</summary>
internal readonly record struct TruncationPoint(int Block, int Passes, double Slope);

/// <summary>Finds the cuts on each block's convex hull of distortion against rate (J.14.3).</summary>
internal static class TruncationPoints
{
    public const int MaxPoints = 3 * 32;

    // With RESTART, a pass also costs its length field in the packet header. A block's first pass adds its other fields.
    private const double HeaderBytesPerPass = 0.75;
    private const double HeaderBytesPerBlock = 1;

    // Without, a block has one length, and a pass adds only to that and to the count.
    private const double OpenHeaderBytesPerPass = 0.2;
    private const double OpenHeaderBytesPerBlock = 1.5;

    /// <summary>The cuts of all blocks that are steeper than a slope, steepest first.</summary>
    public static TruncationPoint[] Rank(CodedBlock[] blocks, double slope)
    {
        List<TruncationPoint> points = [];
        Span<TruncationPoint> hull = stackalloc TruncationPoint[MaxPoints];
        for (int block = 0; block < blocks.Length; block++)
        {
            foreach (TruncationPoint point in Hull(blocks, block, hull))
            {
                if (point.Slope > slope)
                {
                    points.Add(point);
                }
            }
        }

        return BySlope(points);
    }

    /// <summary>The passes up to a block's last cut that is steeper than a slope.</summary>
    public static int PassesAbove(CodedBlock block, double slope)
    {
        (double perPass, double perBlock) = HeaderBytesOf(block);
        (int best, double bestProfit, double profit) = (0, 0, -slope * perBlock);
        ReadOnlySpan<CodedPass> passes = block.Passes;
        for (int pass = 0; pass < passes.Length; pass++)
        {
            profit += passes[pass].DistortionGain - (slope * (passes[pass].Length + perPass));
            (best, bestProfit) = profit > bestProfit ? (pass + 1, profit) : (best, bestProfit);
        }

        return best;
    }

    /// <summary>One block's cuts in order, in a buffer of <see cref="MaxPoints"/>.</summary>
    public static Span<TruncationPoint> Hull(CodedBlock[] blocks, int block, Span<TruncationPoint> buffer)
    {
        Span<(double Bytes, double Gain)> totals = stackalloc (double, double)[blocks[block].Passes.Length + 1];
        (buffer[0], totals[0]) = (new TruncationPoint(block, 0, double.PositiveInfinity), (0, 0));
        (double perPass, double perBlock) = HeaderBytesOf(blocks[block]);
        (int last, int passes, double bytes, double gain) = (0, 0, perBlock, 0);
        foreach (CodedPass pass in blocks[block].Passes)
        {
            (passes, bytes, gain) = (passes + 1, bytes + pass.Length + perPass, gain + pass.DistortionGain);
            if (gain <= totals[last].Gain)
            {
                continue;
            }

            double slope;
            while ((slope = (gain - totals[last].Gain) / (bytes - totals[last].Bytes)) >= buffer[last].Slope)
            {
                last--;
            }

            last++;
            (buffer[last], totals[last]) = (new TruncationPoint(block, passes, slope), (bytes, gain));
        }

        return buffer.Slice(1, last);
    }

    // A radix sort, which keeps equal slopes in their order. The bits of positive doubles rise as their values do.
    private static TruncationPoint[] BySlope(List<TruncationPoint> points)
    {
        (TruncationPoint[] from, var to) = ([.. points], new TruncationPoint[points.Count]);
        Span<int> next = stackalloc int[257];
        for (int shift = 0; shift < 64; shift += 8, (from, to) = (to, from))
        {
            next.Clear();
            foreach (TruncationPoint point in from)
            {
                next[Digit(point, shift) + 1]++;
            }

            for (int digit = 1; digit < next.Length; digit++)
            {
                next[digit] += next[digit - 1];
            }

            foreach (TruncationPoint point in from)
            {
                to[next[Digit(point, shift)]++] = point;
            }
        }

        return from;
    }

    private static byte Digit(TruncationPoint point, int shift) => (byte)(~BitConverter.DoubleToUInt64Bits(point.Slope) >> shift);

    private static (double PerPass, double PerBlock) HeaderBytesOf(CodedBlock block) =>
        block.Codeword is null ? (HeaderBytesPerPass, HeaderBytesPerBlock) : (OpenHeaderBytesPerPass, OpenHeaderBytesPerBlock);
}
