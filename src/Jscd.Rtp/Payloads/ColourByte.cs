using Jscd.Imaging;

namespace Jscd.Rtp.Payloads;

/// <summary>A picture's format without its size. A codestream tells neither YCbCr 4:4:4 from RGB, nor the range.</summary>
internal static class ColourByte
{
    private const int Grey = 2;
    private const int FullRange = 1;

    public static byte Of(PictureFormat format) =>
        (byte)(
            ((format.BitDepth - 1) << 4)
            | ((int)format.Chroma << 2)
            | (format.Channels == 1 ? Grey : 0)
            | (format.IsFullRange ? FullRange : 0)
        );

    /// <returns>Null if there is no such picture.</returns>
    public static PictureFormat? ToFormat(byte colour, int width, int height)
    {
        var chroma = (Chroma)((colour >> 2) & 3);
        bool isGrey = (colour & Grey) != 0;
        return (long)width * height is < 1 or > PictureFormat.MaxPixels || (isGrey && chroma != Chroma.None)
            ? null
            : new PictureFormat(width, height, isGrey ? 1 : 3, (colour >> 4) + 1, chroma, (colour & FullRange) != 0);
    }
}
