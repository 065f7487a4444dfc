using Jscd.Core;
using SkiaSharp;

namespace Jscd.Imaging.Formats;

/// <summary>PNG, JPEG and BMP, through Skia, at 8 bits a sample.</summary>
internal static class SkiaFormats
{
    public const string FromCmyk = "its CMYK was converted to RGB, with no colour profile";

    private const int PngBitDepthOffset = 24;
    private const int PngColourTypeOffset = 25;

    public static string Widened(int bits) => $"its {bits}-bit samples were scaled to 8 bits";

    public static PictureFormat ReadFormat(byte[] file, string formatName)
    {
        using SKData data = SKData.CreateCopy(file);
        using SKCodec codec = Open(data, formatName);
        return Upright.FormatOf(FormatOf(codec, file), (int)codec.EncodedOrigin);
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

        if (isPng && format.Channels == 1 && file[PngBitDepthOffset] < 8)
        {
            notify(Widened(file[PngBitDepthOffset]));
        }

        if (codec.EncodedFormat == SKEncodedImageFormat.Jpeg && JpegComponents(file) == 4)
        {
            notify(FromCmyk);
        }

        return Upright.Turn(Transparency.FromRgba(format, rgba, notify), (int)codec.EncodedOrigin, notify);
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
        SKCodec.Create(data) ?? throw new InvalidInputException($"the {formatName} header is damaged, or of a kind that is not supported");

    private static PictureFormat FormatOf(SKCodec codec, byte[] file)
    {
        bool isGreyPng = codec.EncodedFormat == SKEncodedImageFormat.Png && file[PngColourTypeOffset] is 0 or 4;
        return new PictureFormat(codec.Info.Width, codec.Info.Height, isGreyPng || codec.Info.ColorType == SKColorType.Gray8 ? 1 : 3, 8);
    }

    // Skia does not tell that it has converted CMYK, so this walks the segments to the frame header (T.81, B.2.2).
    private static int JpegComponents(ReadOnlySpan<byte> file)
    {
        for (file = file[2..]; file.TrimStart((byte)0xFF) is [var marker, var high, var low, _, _, _, _, _, var components, ..] segment;)
        {
            if (marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC))
            {
                return components;
            }

            file = segment[Math.Min(segment.Length, 1 + (high << 8) + low)..];
        }

        return 0;
    }
}
