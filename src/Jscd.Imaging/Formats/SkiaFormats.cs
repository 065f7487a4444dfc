using System.Runtime.InteropServices;
using Jscd.Core;
using SkiaSharp;

namespace Jscd.Imaging.Formats;

/// <summary>PNG, JPEG, BMP and WebP, through Skia, at 8 bits a sample.</summary>
internal static class SkiaFormats
{
    public const string FromCmyk = "its CMYK was converted to RGB, with no colour profile";

    private const int PngBitDepthOffset = 24;
    private const int PngColourTypeOffset = 25;

    public static string Widened(int bits) => $"its {bits}-bit samples were scaled to 8 bits";

    /// <exception cref="PlatformNotSupportedException">Skia's native library does not load on this system.</exception>
    public static void RequireLibrary()
    {
        try
        {
            _ = SKImageInfo.PlatformColorType;
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException or BadImageFormatException)
        {
            throw new PlatformNotSupportedException(
                "pictures and reports need the native library libSkiaSharp, which is missing or does not load "
                    + $"on this system ({RuntimeInformation.RuntimeIdentifier})"
            );
        }
    }

    public static SKCodec Open(byte[] file, string formatName)
    {
        RequireLibrary();
        using SKData data = SKData.CreateCopy(file);
        return SKCodec.Create(data)
            ?? throw new InvalidInputException($"the {formatName} header is damaged, or of a kind that is not supported");
    }

    public static PictureFormat ReadFormat(byte[] file, string formatName)
    {
        using SKCodec codec = Open(file, formatName);
        return Upright.FormatOf(FormatOf(codec, file), (int)codec.EncodedOrigin);
    }

    public static Picture Decode(byte[] file, string formatName, Action<string> notify)
    {
        // Like libjpeg, this reads a JPEG that lacks its end as if the end marker were there.
        JpegOutline? jpeg = file is [0xFF, 0xD8, ..] ? new JpegOutline(file) : null;
        using SKCodec codec = Open(jpeg is { HasEnd: false } ? [.. file[..jpeg.Length], 0xFF, 0xD9] : file, formatName);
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

        if (isPng && format.Channels == 1 && file[PngBitDepthOffset] < 8)
        {
            notify(Widened(file[PngBitDepthOffset]));
        }

        if (jpeg is not null && JpegDamage.Describe(file, jpeg) is { } damage)
        {
            notify(damage);
        }

        if (jpeg?.Components == 4)
        {
            notify(FromCmyk);
        }

        return Upright.Turn(Transparency.FromRgba(format, rgba, notify), (int)codec.EncodedOrigin, notify);
    }

    /// <summary>Samples of any other depth are scaled to 8 bits, and YCbCr becomes RGB.</summary>
    public static byte[] EncodePng(Picture picture)
    {
        RequireLibrary();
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

    private static PictureFormat FormatOf(SKCodec codec, byte[] file)
    {
        bool isGreyPng = codec.EncodedFormat == SKEncodedImageFormat.Png && file[PngColourTypeOffset] is 0 or 4;
        return new PictureFormat(codec.Info.Width, codec.Info.Height, isGreyPng || codec.Info.ColorType == SKColorType.Gray8 ? 1 : 3, 8);
    }
}
