using System.Buffers.Binary;
using Jscd.Imaging.Formats;

namespace Jscd.Imaging.Video;

/// <summary>Tells the files that start like one picture, but are a clip.</summary>
internal static class PictureSequence
{
    // Room for padding, or for the boundary lines of a camera's HTTP stream.
    private const int MostGapBytes = 4096;

    /// <returns>The name that ffmpeg has for such a clip, or null for one picture or anything else.</returns>
    public static string? DemuxerOf(ReadOnlySpan<byte> file) =>
        file switch
        {
            [0xFF, 0xD8, ..] when IsMotionJpeg(file) => "mjpeg",
            [0x89, (byte)'P', ..] when file.StartsWith(PngChunks.Signature) => OfPng(file),
            [(byte)'P', (byte)'5' or (byte)'6', ..] when PnmFormat.HasSecondPicture(file) => file[1] == '5' ? "pgm_pipe" : "ppm_pipe",
            [(byte)'B', (byte)'M', _, _, _, _, ..] when HasSecondBitmap(file) => "bmp_pipe",
            _ => null,
        };

    // A photograph may carry a preview, a depth map or a gain map after it. Those are smaller, or are listed in an MPF segment.
    private static bool IsMotionJpeg(ReadOnlySpan<byte> file)
    {
        var first = new JpegOutline(file);
        ReadOnlySpan<byte> rest = NextJpeg(file, first);
        if (rest.IsEmpty || first.ListsOtherPictures)
        {
            return false;
        }

        var second = new JpegOutline(rest);
        return second.Size == first.Size || !NextJpeg(rest, second).IsEmpty;
    }

    private static ReadOnlySpan<byte> NextJpeg(ReadOnlySpan<byte> file, JpegOutline outline) =>
        file[outline.Length..].IndexOf((ReadOnlySpan<byte>)[0xFF, 0xD8, 0xFF]) is >= 0 and <= MostGapBytes and var gap
            ? file[(outline.Length + gap)..]
            : [];

    private static bool HasSecondBitmap(ReadOnlySpan<byte> file) =>
        BinaryPrimitives.ReadInt32LittleEndian(file[2..]) is > 0 and var length
        && length < file.Length
        && file[length..].StartsWith(file[..6]);

    private static string? OfPng(ReadOnlySpan<byte> file)
    {
        for (file = file[PngChunks.Signature.Length..]; file.Length >= PngChunks.FramingBytes;)
        {
            if (file[4..].StartsWith("acTL"u8) && BinaryPrimitives.ReadUInt32BigEndian(file[8..]) > 1)
            {
                return "apng";
            }

            bool isLast = file[4..].StartsWith("IEND"u8);
            file = file[(int)Math.Min(file.Length, (long)PngChunks.FramingBytes + BinaryPrimitives.ReadUInt32BigEndian(file))..];
            if (isLast)
            {
                return file.StartsWith(PngChunks.Signature) ? "png_pipe" : null;
            }
        }

        return null;
    }
}
