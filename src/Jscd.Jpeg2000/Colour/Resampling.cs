using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Colour;

/// <summary>Brings a plane to another sampling and depth. Each sample fills all the pixels from its own up to the next sample's.</summary>
internal static class Resampling
{
    /// <param name="source">Is left as it is, and comes back if it has the format already.</param>
    /// <param name="format">Unsigned, and of 16 bits at most.</param>
    /// <param name="image">The picture's place on the reference grid.</param>
    public static SamplePlane To(SamplePlane source, ComponentFormat format, Area image)
    {
        if (source.Format == format)
        {
            return source;
        }

        Area area = image.Subsampled(format.Across, format.Down);
        Limits.Require((double)area.Width * area.Height, Limits.Pixels, "pixels");
        var target = new SamplePlane(format, area);
        if (source.Area.IsEmpty)
        {
            // A thin picture can fall between a component's samples.
            target.FillWithGrey();
            return target;
        }

        long Scaled(long sample) => ((sample * target.MaxValue) + (source.MaxValue / 2)) / source.MaxValue;
        ushort[] scaled = [.. Enumerable.Range(0, source.MaxValue + 1).Select(sample => (ushort)Scaled(sample))];
        int[] columns = Nearest(area.Left, area.Width, format.Across, source.Area.Left, source.Area.Width, source.Format.Across);
        int next = 0;
        foreach (int row in Nearest(area.Top, area.Height, format.Down, source.Area.Top, source.Area.Height, source.Format.Down))
        {
            ReadOnlySpan<ushort> samples = source.Samples.AsSpan(row * source.Area.Width, source.Area.Width);
            foreach (int column in columns)
            {
                target.Samples[next++] = scaled[samples[column]];
            }
        }

        return target;
    }

    private static int[] Nearest(long start, int count, int step, long sourceStart, int sourceCount, int sourceStep) =>
        [.. Enumerable.Range(0, count).Select(i => (int)Math.Clamp(((start + i) * step / sourceStep) - sourceStart, 0, sourceCount - 1))];
}
