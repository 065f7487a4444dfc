using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.RateControl;

namespace Jscd.Jpeg2000;

/// <summary>Writes JPEG 2000 Part 1 codestreams. Comments in this library cite ITU-T T.800 by its section numbers.</summary>
public static class Jpeg2000Encoder
{
    /// <summary>Encodes a picture as one tile, with the least squared error that the rate allows.</summary>
    /// <exception cref="InvalidInputException">An option is out of range, or the rate is too low for the headers.</exception>
    public static byte[] Encode(Picture picture, Jpeg2000Options options) =>
        Encode(picture, options, options.Lossless ? null : new ByteBudget(options.BitsPerPixel, picture.Format.Pixels));

    /// <summary>Encodes within a budget of the caller's, in place of the options' rate.</summary>
    internal static byte[] Encode(Picture picture, Jpeg2000Options options, IRateBudget? budget, SlopeMemory? memory = null)
    {
        using var coded = new CodedPicture(picture, options, memory);
        return coded.Write(budget);
    }
}
