namespace Jscd.Imaging.Formats;

/// <summary>A walk over the segments of a JPEG picture (T.81, B.2), for what Skia does not tell.</summary>
internal sealed class JpegOutline
{
    private const byte Soi = 0xD8;
    private const byte Eoi = 0xD9;
    private const byte Sos = 0xDA;
    private const byte App2 = 0xE2;

    public JpegOutline(ReadOnlySpan<byte> file)
    {
        int at = 2;
        while (NextMarker(file, at) is var start && start < file.Length && file[start + 1] is not Soi and var marker)
        {
            HasStrayBytes |= file[at..start].ContainsAnyExcept((byte)0xFF);
            if (marker == Eoi)
            {
                HasEnd = true;
                at = start + 2;
                break;
            }

            int end = file[start..] is [_, _, var high, var low, ..] ? start + 2 + Math.Max(2, (high << 8) + low) : int.MaxValue;
            if (end > file.Length)
            {
                break;
            }

            at = marker == Sos ? NextMarker(file, end) : end;
            Segments.Add(new JpegSegment(marker, (start + 4)..end, end..at));
            Note(marker, file[(start + 4)..end]);
        }

        Length = at;
    }

    /// <summary>The whole ones, in order.</summary>
    public List<JpegSegment> Segments { get; } = [];

    /// <summary>Up to the end marker, or else as far as the picture makes sense.</summary>
    public int Length { get; }

    public bool HasEnd { get; }

    public bool HasStrayBytes { get; }

    public (int Width, int Height) Size { get; private set; }

    public int Components { get; private set; }

    public bool ListsOtherPictures { get; private set; }

    public static bool IsFrameHeader(byte marker) => marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC);

    // Stuffed zeros, fill bytes and restart markers belong to the coded data.
    private static int NextMarker(ReadOnlySpan<byte> file, int at)
    {
        for (; at < file.Length && file[at..^1].IndexOf((byte)0xFF) is >= 0 and var ahead; at += ahead + 1)
        {
            if (file[at + ahead + 1] is not (0 or 1 or 0xFF or (>= 0xD0 and <= 0xD7)))
            {
                return at + ahead;
            }
        }

        return file.Length;
    }

    private void Note(byte marker, ReadOnlySpan<byte> body)
    {
        ListsOtherPictures |= marker == App2 && body.StartsWith("MPF\0"u8);
        if (IsFrameHeader(marker) && body.Length > 5)
        {
            Size = ((body[3] << 8) + body[4], (body[1] << 8) + body[2]);
            Components = body[5];
        }
    }
}

/// <summary>A marker, where its parameters lie, and where the coded data after them does.</summary>
internal readonly record struct JpegSegment(byte Marker, Range Body, Range Data);
