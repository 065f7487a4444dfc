using Jscd.Imaging;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;

namespace Jscd.Jpeg;

/// <summary>A picture, and for each restart interval the blocks at its start that were shown as read. The rest were concealed.</summary>
internal sealed record DecodedPicture(Picture Picture, int[] KeptBlocks);

/// <summary>Makes the best picture that it can of a scan, however damaged.</summary>
internal static class JpegDecoder
{
    public static DecodedPicture Decode(CodedScan scan)
    {
        ScanLayout layout = scan.Format.Layout;
        ComponentPlane[] planes = ComponentPlane.AllOf(layout);
        IntervalReading[] readings = [.. scan.Intervals.Select((_, interval) => Read(scan, interval, planes))];
        int[] keptBlocks = new Concealment(layout, planes).Apply(readings);
        return new DecodedPicture(ColourSpace.ToPicture(layout.Format, [.. planes.Select(plane => plane.Expand())]), keptBlocks);
    }

    /// <summary>Reads an interval up to its first fault, and draws its blocks if given planes.</summary>
    public static IntervalReading Read(CodedScan scan, int interval, ComponentPlane[]? planes = null)
    {
        ScanLayout layout = scan.Format.Layout;
        var reader = new BlockReader(scan, interval);
        Span<float> coefficients = stackalloc float[Dct.Area],
            samples = stackalloc float[Dct.Area];
        (int first, int end) = layout.BlocksOf(interval);
        for (int block = first; block < end; block++)
        {
            BlockPlace place = layout.PlaceOf(block);
            if (!reader.TryRead(place.Component, coefficients))
            {
                return new IntervalReading(block - first, IsValid: false);
            }

            if (planes is not null)
            {
                Dct.Inverse(coefficients, samples);
                planes[place.Component].SetBlock(place, samples);
            }
        }

        return new IntervalReading(end - first, IsValid: reader.IsAtEnd);
    }
}
