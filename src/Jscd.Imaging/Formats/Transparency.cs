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
        long opaque = format.MaxValue;
        if (planes.Length > colours.Length && planes[^1] is var alpha && alpha.AsSpan().ContainsAnyExcept((ushort)opaque))
        {
            notify("transparent pixels were laid over white");
            foreach ((int channel, ushort[] plane) in colours.Index())
            {
                ushort[] cover = format.IsSubsampled && channel > 0 ? Thinned(alpha, format) : alpha;
                long paper = WhiteOf(format, channel);
                for (int pixel = 0; pixel < plane.Length; pixel++)
                {
                    long own = plane[pixel] * (isPremultiplied ? opaque : cover[pixel]);
                    plane[pixel] = (ushort)Math.Min(opaque, (own + (paper * (opaque - cover[pixel])) + (opaque / 2)) / opaque);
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

    private static int WhiteOf(PictureFormat format, int channel) =>
        format.IsYCbCr && channel > 0 ? format.MidValue
        : format.IsFullRange ? format.MaxValue
        : 235 << (format.BitDepth - 8);

    // The mean alpha of the pixels that each chroma sample covers.
    private static ushort[] Thinned(ushort[] alpha, PictureFormat format)
    {
        PictureFormat chroma = format.PlaneFormat(1);
        int down = format.Subsampling(1).Down;
        int At(int x, int y) => alpha[(Math.Min(y, format.Height - 1) * format.Width) + Math.Min(x, format.Width - 1)];
        ushort[] thinned = new ushort[chroma.Pixels];
        for (int i = 0; i < thinned.Length; i++)
        {
            (int x, int y) = (2 * (i % chroma.Width), down * (i / chroma.Width));
            thinned[i] = (ushort)((At(x, y) + At(x + 1, y) + At(x, y + down - 1) + At(x + 1, y + down - 1) + 2) / 4);
        }

        return thinned;
    }
}
