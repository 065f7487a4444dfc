namespace Jscd.Imaging.Formats;

/// <summary>Removes transparency, which a <see cref="Picture"/> cannot hold.</summary>
internal static class Transparency
{
    /// <param name="format">Of the result.</param>
    /// <param name="planes">Its planes, which are taken over, and then the alpha plane if there is one.</param>
    /// <param name="notify">Told if any pixel was not opaque.</param>
    /// <param name="isPremultiplied">Whether the colours have been multiplied by alpha already.</param>
    public static Picture LayOverWhite(PictureFormat format, ushort[][] planes, Action<string> notify, bool isPremultiplied = false)
    {
        ushort[][] colours = planes[..format.Channels];
        long white = format.MaxValue;
        if (planes.Length > colours.Length && planes[^1] is var alpha && alpha.AsSpan().ContainsAnyExcept((ushort)white))
        {
            notify("transparent pixels were laid over white");
            foreach (ushort[] plane in colours)
            {
                for (int pixel = 0; pixel < plane.Length; pixel++)
                {
                    long covered = isPremultiplied ? plane[pixel] : (((long)plane[pixel] * alpha[pixel]) + (white / 2)) / white;
                    plane[pixel] = (ushort)Math.Min(white, covered + white - alpha[pixel]);
                }
            }
        }

        return new Picture(format, colours);
    }

    /// <summary>Empty planes for <see cref="LayOverWhite"/>.</summary>
    public static ushort[][] NewPlanes(PictureFormat format, bool hasAlpha) =>
        hasAlpha ? [.. format.NewPlanes(), new ushort[format.Pixels]] : format.NewPlanes();

    /// <summary>Takes four bytes a pixel: red, green, blue and alpha. A grey picture keeps only the red.</summary>
    public static Picture FromRgba(PictureFormat format, ReadOnlySpan<byte> rgba, Action<string> notify, bool isPremultiplied = false)
    {
        ushort[][] planes = NewPlanes(format, hasAlpha: true);
        foreach ((int channel, ushort[] plane) in planes.Index())
        {
            int offset = channel < format.Channels ? channel : 3;
            for (int pixel = 0; pixel < plane.Length; pixel++)
            {
                plane[pixel] = rgba[(4 * pixel) + offset];
            }
        }

        return LayOverWhite(format, planes, notify, isPremultiplied);
    }
}
