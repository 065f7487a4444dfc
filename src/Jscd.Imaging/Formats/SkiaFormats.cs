using Jscd.Core;
using SkiaSharp;

namespace Jscd.Imaging.Formats;

/// <summary>PNG and JPEG, through Skia, at 8 bits a sample.</summary>
internal static class SkiaFormats
{
    private const int PngBitDepthOffset = 24;
    private const int PngColourTypeOffset = 25;

    public static PictureFormat ReadFormat(byte[] file, string formatName)
    {
        using SKData data = SKData.CreateCopy(file);
        using SKCodec codec = Open(data, formatName);
        return FormatOf(codec, file);
    }

    public static Picture Decode(byte[] file, string formatName, Action<string> notify)
    {
        using SKData data = SKData.CreateCopy(file);
        using SKCodec codec = Open(data, formatName);
        bool isPng = codec.EncodedFormat == SKEncodedImageFormat.Png;
        PictureFormat format = FormatOf(codec, file);

        // With no colour space asked for, Skia leaves the stored values alone.
        var layout = new SKImageInfo(format.Width, format.Height, SKColorType.Rgba8888, SKAlphaType.Unpremul);
        SKCodecResult result = codec.GetPixels(layout, out byte[] rgba);
        if (result != SKCodecResult.Success)
        {
            throw new InvalidInputException(
                $"the {formatName} data is {(result == SKCodecResult.IncompleteInput ? "cut short or damaged" : "damaged")}"
            );
        }

        if (isPng && file[PngBitDepthOffset] == 16)
        {
            notify("16-bit PNG samples were reduced to 8 bits; PGM and PPM keep 16");
        }

        if (codec.EncodedOrigin != SKEncodedOrigin.TopLeft)
        {
            notify("its EXIF orientation is ignored");
        }

        return FlattenOnWhite(rgba, format, notify);
    }

    /// <summary>Samples of any other depth are scaled to 8 bits, and YCbCr becomes RGB.</summary>
    public static byte[] EncodePng(Picture picture)
    {
        picture = Bt601.ToRgb(picture);
        bool isGrey = picture.Channels == 1;
        var layout = new SKImageInfo(picture.Width, picture.Height, isGrey ? SKColorType.Gray8 : SKColorType.Rgba8888, SKAlphaType.Opaque);
        byte[] pixels = new byte[layout.BytesSize];
        Array.Fill(pixels, byte.MaxValue);
        int maxValue = picture.Format.MaxValue;
        int pixelBytes = layout.BytesPerPixel;
        for (int channel = 0; channel < picture.Channels; channel++)
        {
            ReadOnlySpan<ushort> plane = picture.GetPlane(channel);
            for (int pixel = 0; pixel < plane.Length; pixel++)
            {
                pixels[(pixel * pixelBytes) + channel] = (byte)(((plane[pixel] * 255) + (maxValue / 2)) / maxValue);
            }
        }

        using SKImage image = SKImage.FromPixelCopy(layout, pixels);
        using SKData png = image.Encode(SKEncodedImageFormat.Png, 100)
            ?? throw new InvalidInputException($"a {picture.Format} picture is too large for PNG");
        return png.ToArray();
    }

    private static SKCodec Open(SKData data, string formatName) =>
        SKCodec.Create(data) ?? throw new InvalidInputException($"the {formatName} header is damaged");

    private static PictureFormat FormatOf(SKCodec codec, byte[] file)
    {
        bool isGreyPng = codec.EncodedFormat == SKEncodedImageFormat.Png && file[PngColourTypeOffset] is 0 or 4;
        return new PictureFormat(codec.Info.Width, codec.Info.Height, isGreyPng || codec.Info.ColorType == SKColorType.Gray8 ? 1 : 3, 8);
    }

    private static Picture FlattenOnWhite(byte[] rgba, PictureFormat format, Action<string> notify)
    {
        ushort[][] planes = format.NewPlanes();
        bool isOpaque = true;
        for (int pixel = 0; pixel < format.Pixels; pixel++)
        {
            int alpha = rgba[(4 * pixel) + 3];
            isOpaque &= alpha == 255;
            for (int channel = 0; channel < planes.Length; channel++)
            {
                planes[channel][pixel] = (ushort)(((rgba[(4 * pixel) + channel] * alpha) + (255 * (255 - alpha)) + 127) / 255);
            }
        }

        if (!isOpaque)
        {
            notify("transparent pixels were laid over white");
        }

        return new Picture(format, planes);
    }
}
