using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>A place to cut a block, with the distortion that it removes for each byte since the cut before.</summary>
internal readonly record struct TruncationPoint(int Block, int Passes, double Slope);

/// <summary>Finds the cuts on each block's convex hull of distortion against rate (J.14.3).</summary>
internal static class TruncationPoints
{
    // With RESTART, a pass also costs its length field in the packet header. A block's first pass adds its other fields.
    private const double HeaderBytesPerPass = 0.75;
    private const double HeaderBytesPerBlock = 1;

    /// <summary>The cuts of all blocks, steepest first.</summary>
    public static TruncationPoint[] Rank(CodedBlock[] blocks)
    {
        List<TruncationPoint> points = [];
        List<(int Passes, double Bytes, double Gain, double Slope)> hull = [];
        for (int block = 0; block < blocks.Length; block++)
        {
            hull.Clear();
            hull.Add((0, 0, 0, double.PositiveInfinity));
            (int passes, double bytes, double gain) = (0, HeaderBytesPerBlock, 0);
            foreach (CodedPass pass in blocks[block].Passes)
            {
                (passes, bytes, gain) = (passes + 1, bytes + pass.Length + HeaderBytesPerPass, gain + pass.DistortionGain);
                if (gain <= hull[^1].Gain)
                {
                    continue;
                }

                double slope;
                while ((slope = (gain - hull[^1].Gain) / (bytes - hull[^1].Bytes)) >= hull[^1].Slope)
                {
                    hull.RemoveAt(hull.Count - 1);
                }

                hull.Add((passes, bytes, gain, slope));
            }

            for (int point = 1; point < hull.Count; point++)
            {
                points.Add(new TruncationPoint(block, hull[point].Passes, hull[point].Slope));
            }
        }

        return [.. points.OrderByDescending(point => point.Slope)];
    }
}
