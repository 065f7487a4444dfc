using Jscd.Imaging;
using SkiaSharp;

namespace Jscd.Cli.Dashboard;

/// <summary>A picture as a PNG that is small enough for the page, and cheap to make.</summary>
internal static class Thumbnail
{
    public const int MaxSide = 640;

    // It only crosses loopback, and compressing it would take processor time from the run.
    private static readonly SKPngEncoderOptions Uncompressed = new(SKPngEncoderFilterFlags.None, zLibLevel: 0);

    public static byte[] Png(Picture picture)
    {
        int factor = DivideUp(Math.Max(picture.Width, picture.Height), MaxSide);
        SKColorType colours = picture.Channels == 1 ? SKColorType.Gray8 : SKColorType.Rgba8888;
        var layout = new SKImageInfo(DivideUp(picture.Width, factor), DivideUp(picture.Height, factor), colours, SKAlphaType.Opaque);
        using var bitmap = new SKBitmap(layout);
        Span<byte> pixels = bitmap.GetPixelSpan();
        pixels.Fill(byte.MaxValue);
        for (int channel = 0; channel < picture.Channels; channel++)
        {
            Shrink(picture.GetPlane(channel), picture.Format, factor, pixels[channel..], layout.BytesPerPixel);
        }

        using SKPixmap pixmap = bitmap.PeekPixels();
        using SKData png = pixmap.Encode(Uncompressed) ?? throw new InvalidOperationException($"Cannot encode a {picture.Format} picture.");
        return png.ToArray();
    }

    /// <summary>Writes the mean of each square of samples, at 8 bits. The squares at the right and the bottom may be cut short.</summary>
    private static void Shrink(ReadOnlySpan<ushort> plane, PictureFormat format, int factor, Span<byte> destination, int stride)
    {
        (int width, int height, double scale) = (format.Width, format.Height, 255.0 / format.MaxValue);
        int next = 0;
        for (int top = 0; top < height; top += factor)
        {
            int rows = Math.Min(factor, height - top);
            for (int left = 0; left < width; left += factor, next += stride)
            {
                int columns = Math.Min(factor, width - left);
                long sum = 0;
                for (int row = top; row < top + rows; row++)
                {
                    foreach (ushort sample in plane.Slice((row * width) + left, columns))
                    {
                        sum += sample;
                    }
                }

                destination[next] = (byte)((sum * scale / (rows * columns)) + 0.5);
            }
        }
    }

    private static int DivideUp(int dividend, int divisor) => (dividend + divisor - 1) / divisor;
}
