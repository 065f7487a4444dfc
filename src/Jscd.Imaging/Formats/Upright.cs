namespace Jscd.Imaging.Formats;

/// <summary>Applies the orientation tag of EXIF and TIFF: 1 is upright, 2 to 4 are flips, and 5 to 8 also swap rows and columns.</summary>
internal static class Upright
{
    public static PictureFormat FormatOf(PictureFormat stored, int orientation) =>
        SwapsAxes(orientation) ? new PictureFormat(stored.Height, stored.Width, stored.Channels, stored.BitDepth) : stored;

    public static Picture Turn(Picture stored, int orientation, Action<string> notify)
    {
        if (orientation is < 2 or > 8)
        {
            return stored;
        }

        notify("it was turned upright, as its orientation tag says");

        // Where the upright picture's first pixel is stored, and the steps from there to its neighbours.
        (bool startsRight, bool startsBelow) = (orientation is 2 or 3 or 7 or 8, orientation is 3 or 4 or 6 or 7);
        int first = (startsRight ? stored.Width - 1 : 0) + (startsBelow ? (stored.Height - 1) * stored.Width : 0);
        (int alongRow, int alongColumn) = (startsRight ? -1 : 1, startsBelow ? -stored.Width : stored.Width);
        (int across, int down) = SwapsAxes(orientation) ? (alongColumn, alongRow) : (alongRow, alongColumn);
        PictureFormat format = FormatOf(stored.Format, orientation);
        ushort[][] planes = format.NewPlanes();
        foreach ((int channel, ushort[] plane) in planes.Index())
        {
            ReadOnlySpan<ushort> source = stored.GetPlane(channel);
            for (int y = 0; y < format.Height; y++)
            {
                for (int x = 0; x < format.Width; x++)
                {
                    plane[(y * format.Width) + x] = source[first + (y * down) + (x * across)];
                }
            }
        }

        return new Picture(format, planes);
    }

    private static bool SwapsAxes(int orientation) => orientation is >= 5 and <= 8;
}
