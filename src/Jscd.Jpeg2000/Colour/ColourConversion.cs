using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Colour;

/// <summary>Conversions of planes that have one size and one depth.</summary>
internal static class ColourConversion
{
    /// <remarks>The weights have three decimals and their sums are cut toward zero, to agree with OpenJPEG to the sample.</remarks>
    public static SamplePlane[] FromSycc(SamplePlane[] planes)
    {
        SamplePlane[] rgb = Array.ConvertAll(planes, plane => plane.Blank());
        (int most, int middle) = (planes[0].MaxValue, (planes[0].MaxValue + 1) / 2);
        for (int i = 0; i < planes[0].Samples.Length; i++)
        {
            (int luma, int cb, int cr) = (planes[0].Samples[i], planes[1].Samples[i] - middle, planes[2].Samples[i] - middle);
            rgb[0].Samples[i] = (ushort)Math.Clamp(luma + (int)(1.402 * cr), 0, most);
            rgb[1].Samples[i] = (ushort)Math.Clamp(luma - (int)((0.344 * cb) + (0.714 * cr)), 0, most);
            rgb[2].Samples[i] = (ushort)Math.Clamp(luma + (int)(1.772 * cb), 0, most);
        }

        return rgb;
    }

    public static SamplePlane[] ByPixel(SamplePlane[] planes, PixelConversion convert)
    {
        SamplePlane[] rgb = Array.ConvertAll(planes[..3], plane => plane.Blank());
        double most = planes[0].MaxValue;
        ushort Sample(double share) => (ushort)Math.Round(most * Math.Clamp(share, 0, 1));
        Span<double> pixel = stackalloc double[planes.Length];
        for (int i = 0; i < planes[0].Samples.Length; i++)
        {
            for (int channel = 0; channel < planes.Length; channel++)
            {
                pixel[channel] = planes[channel].Samples[i] / most;
            }

            (double red, double green, double blue) = convert(pixel);
            rgb[0].Samples[i] = Sample(red);
            rgb[1].Samples[i] = Sample(green);
            rgb[2].Samples[i] = Sample(blue);
        }

        return rgb;
    }

    public static SamplePlane[] OverWhite(SamplePlane[] colours, SamplePlane alpha, bool isPremultiplied) =>
        Array.ConvertAll(colours, colour => OverWhite(colour, alpha, isPremultiplied));

    private static SamplePlane OverWhite(SamplePlane colour, SamplePlane alpha, bool isPremultiplied)
    {
        SamplePlane flat = colour.Blank();
        long most = colour.MaxValue;
        for (int i = 0; i < flat.Samples.Length; i++)
        {
            long own = isPremultiplied ? colour.Samples[i] : (((long)colour.Samples[i] * alpha.Samples[i]) + (most / 2)) / most;
            flat.Samples[i] = (ushort)Math.Min(most, own + most - alpha.Samples[i]);
        }

        return flat;
    }
}
