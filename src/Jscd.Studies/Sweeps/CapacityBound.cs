using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;

namespace Jscd.Studies.Sweeps;

/// <summary>
/// The picture that our JPEG 2000 encoder, at its most efficient, gives through a perfect code at the channel's capacity.
/// </summary>
internal sealed class CapacityBound
{
    private readonly Dictionary<(Picture, double), double?> _known = [];

    /// <returns>Null if so few bits cannot hold the headers.</returns>
    public double? PsnrDb(Picture picture, double bitsPerPixel)
    {
        if (!_known.TryGetValue((picture, bitsPerPixel), out double? psnrDb))
        {
            _known[(picture, bitsPerPixel)] = psnrDb = Measure(picture, bitsPerPixel);
        }

        return psnrDb;
    }

    private static double? Measure(Picture picture, double bitsPerPixel)
    {
        try
        {
            byte[] codestream = Jpeg2000Encoder.Encode(picture, new Jpeg2000Options { BitsPerPixel = bitsPerPixel, CodeblockSize = 64 });
            return PictureQuality.PsnrDb(picture, Jpeg2000Decoder.DecodeFrame(codestream).Picture.As(picture.Format)!);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
