using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Colour;

/// <summary>Gives a pixel's sRGB. Every value is a share of its full range, and the results are yet to be clipped.</summary>
internal delegate (double Red, double Green, double Blue) PixelConversion(ReadOnlySpan<double> pixel);

/// <summary>One of Part 2's numbered colour spaces that would look wrong as RGB.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Colours">The components that it takes.</param>
/// <param name="ToRgb">Makes the conversion for components of these depths. Null if there is none.</param>
internal sealed record ForeignSpace(string Name, int Colours, Func<int[], PixelConversion>? ToRgb)
{
    public const int Cmyk = 12;

    /// <param name="number">From the colour specification box.</param>
    /// <param name="parameters">What follows the number there.</param>
    public static ForeignSpace? Of(long number, ReadOnlyMemory<byte> parameters) =>
        number switch
        {
            1 or 3 or 4 or 9 or 22 or 23 => new("YCbCr", 3, null),
            11 => new("CMY", 3, _ => pixel => FromInks(pixel, black: 0)),
            Cmyk => new("CMYK", 4, _ => pixel => FromInks(pixel, pixel[3])),
            13 => new("YCCK", 4, null),
            14 => new("CIELab", 3, depths => FromLab(depths, parameters)),
            19 => new("CIEJab", 3, null),
            24 => new("e-sYCC", 3, FromYcc),
            _ => null,
        };

    // With no profile to go by, each ink takes away its own share of the light.
    private static (double, double, double) FromInks(ReadOnlySpan<double> inks, double black) =>
        ((1 - inks[0]) * (1 - black), (1 - inks[1]) * (1 - black), (1 - inks[2]) * (1 - black));

    // BT.601 at full range.
    private static PixelConversion FromYcc(int[] depths)
    {
        double[] middles = Array.ConvertAll(depths, depth => Math.Pow(2, depth - 1) / (Math.Pow(2, depth) - 1));
        return pixel =>
        {
            double cb = pixel[1] - middles[1];
            double cr = pixel[2] - middles[2];
            return (pixel[0] + (1.402 * cr), pixel[0] - (0.344136 * cb) - (0.714136 * cr), pixel[0] + (1.772 * cb));
        };
    }

    // The box may give a range and an offset for each of L, a and b. Whatever white it names becomes sRGB's.
    private static PixelConversion FromLab(int[] depths, ReadOnlyMemory<byte> parameters)
    {
        var fields = new ByteReader(parameters);
        (double Range, double Offset)[] axes =
            parameters.Length >= 24
                ? [.. depths.Select(_ => ((double)fields.UInt32(), (double)fields.UInt32()))]
                : [(100, 0), (170, Math.Pow(2, depths[1]) / 2), (200, Math.Pow(2, depths[2]) * 3 / 8)];
        double[] zeros = [.. axes.Zip(depths, (axis, depth) => axis.Offset / (Math.Pow(2, depth) - 1))];
        double Value(double share, int axis) => axes[axis].Range * (share - zeros[axis]);
        static double Linear(double f) => f > 6.0 / 29 ? f * f * f : 108.0 / 841 * (f - (4.0 / 29));
        return pixel =>
        {
            double fy = (Value(pixel[0], 0) + 16) / 116;
            double fx = fy + (Value(pixel[1], 1) / 500);
            double fz = fy - (Value(pixel[2], 2) / 200);
            return IccProfile.SrgbOf(0.9642 * Linear(fx), Linear(fy), 0.8249 * Linear(fz));
        };
    }
}
