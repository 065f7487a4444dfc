using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using Jscd.Core;

namespace Jscd.Imaging.Formats;

/// <summary>Netpbm's PGM and PPM, and PGX, the one-channel relative that JPEG 2000 conformance files use.</summary>
internal static class PnmFormat
{
    private static readonly SearchValues<byte> NumberEnds = SearchValues.Create(" \t\r\n\v\f#"u8);

    public static PictureFormat ReadFormat(ReadOnlySpan<byte> file) => ReadHeader(ref file).Format;

    /// <summary>Whether a binary picture has another of its kind right after it.</summary>
    public static bool HasSecondPicture(ReadOnlySpan<byte> file)
    {
        ReadOnlySpan<byte> rest = file;
        (PictureFormat format, int maxValue) = ReadHeader(ref rest);
        int bytes = format.Samples * (maxValue < 256 ? 1 : 2);
        return rest.Length > bytes + 3 && rest[(1 + bytes)..].StartsWith(file[..3]);
    }

    public static Picture Decode(ReadOnlySpan<byte> file, Action<string> notify)
    {
        bool isText = file[1] is (byte)'2' or (byte)'3';
        ReadOnlySpan<byte> rest = file;
        (PictureFormat format, int maxValue) = ReadHeader(ref rest);
        (int width, int height, int channels) = (format.Width, format.Height, format.Channels);
        bool fillsItsBits = maxValue == format.MaxValue;
        int count = format.Pixels * channels;
        int sampleBytes = isText || maxValue < 256 ? 1 : 2;
        rest = isText ? rest : SkipHeaderEnd(rest, count * sampleBytes);
        if (rest.Length < count * sampleBytes)
        {
            throw new InvalidInputException($"the file is cut short: it is too small for {width} x {height} pixels");
        }

        ushort[] samples = new ushort[count];
        for (int i = 0; i < count; i++)
        {
            int value =
                isText ? ReadNumber(ref rest, "sample")
                : sampleBytes == 1 ? rest[i]
                : (rest[2 * i] << 8) | rest[(2 * i) + 1];
            if (value > maxValue)
            {
                throw new InvalidInputException($"a sample is {value}, above the maximum value of {maxValue}");
            }

            samples[i] = (ushort)(fillsItsBits ? value : (((long)value * format.MaxValue) + (maxValue / 2)) / maxValue);
        }

        if (!SkipBlanks(isText ? rest : rest[(count * sampleBytes)..]).IsEmpty)
        {
            notify($"data after the first {width} x {height} pixels is ignored");
        }

        if (!fillsItsBits)
        {
            notify($"samples were scaled from a maximum of {maxValue} to {format.MaxValue}");
        }

        return Picture.FromInterleaved(width, height, channels, format.BitDepth, samples);
    }

    /// <summary>Writes PGM for one channel and PPM for three. A grey picture is repeated to fill three, and YCbCr becomes RGB.</summary>
    public static byte[] Encode(Picture picture, int channels) =>
        WithSamples(
            $"P{(channels == 1 ? 5 : 6)}\n{picture.Width} {picture.Height}\n{picture.Format.MaxValue}\n",
            Bt601.ToRgb(picture),
            [.. Enumerable.Range(0, channels).Select(channel => channel % picture.Channels)]
        );

    /// <summary>Writes a plane as it is, at its own size.</summary>
    public static byte[] EncodePgx(Picture picture, int channel)
    {
        PictureFormat plane = picture.Format.PlaneFormat(channel);
        return WithSamples($"PG ML + {plane.BitDepth} {plane.Width} {plane.Height}\n", picture, [channel]);
    }

    private static (PictureFormat Format, int MaxValue) ReadHeader(ref ReadOnlySpan<byte> rest)
    {
        int channels = rest[1] is (byte)'3' or (byte)'6' ? 3 : 1;
        rest = rest[2..];
        int width = ReadNumber(ref rest, "width");
        int height = ReadNumber(ref rest, "height");
        int maxValue = ReadNumber(ref rest, "maximum value");
        if (maxValue is < 1 or > ushort.MaxValue)
        {
            throw new InvalidInputException($"the maximum value must be from 1 to 65535, not {maxValue}");
        }

        // Samples keep their values when the maximum fills a whole number of bits, and are scaled to 8 or 16 bits otherwise.
        bool fillsItsBits = BitOperations.IsPow2(maxValue + 1);
        int bitDepth =
            fillsItsBits ? BitOperations.Log2((uint)maxValue + 1)
            : maxValue < 256 ? 8
            : 16;
        return (new PictureFormat(width, height, channels, bitDepth), maxValue);
    }

    private static byte[] WithSamples(string header, Picture picture, int[] channels)
    {
        int sampleBytes = picture.BitDepth > 8 ? 2 : 1;
        int pixels = picture.GetPlane(channels[0]).Length;
        byte[] file = new byte[header.Length + (pixels * channels.Length * sampleBytes)];
        int position = Encoding.ASCII.GetBytes(header, file);
        for (int pixel = 0; pixel < pixels; pixel++)
        {
            foreach (int channel in channels)
            {
                ushort sample = picture.GetPlane(channel)[pixel];
                if (sampleBytes == 2)
                {
                    file[position++] = (byte)(sample >> 8);
                }

                file[position++] = (byte)sample;
            }
        }

        return file;
    }

    // One blank ends the header. CR LF counts as one only when the size shows that the LF is no sample.
    private static ReadOnlySpan<byte> SkipHeaderEnd(ReadOnlySpan<byte> rest, int rasterBytes)
    {
        rest = SkipComment(rest);
        return rest.StartsWith("\r\n"u8) && rest.Length >= rasterBytes + 2 ? rest[2..] : rest[Math.Min(1, rest.Length)..];
    }

    private static int ReadNumber(ref ReadOnlySpan<byte> rest, string what)
    {
        rest = SkipBlanks(rest);
        if (rest.IsEmpty)
        {
            throw new InvalidInputException($"the file is cut short: a {what} is missing");
        }

        int length = rest.IndexOfAny(NumberEnds) is >= 0 and var end ? end : rest.Length;
        if (!int.TryParse(rest[..length], NumberStyles.None, null, out int value))
        {
            throw new InvalidInputException($"a {what} is not a whole number from 0 to {int.MaxValue}");
        }

        rest = rest[length..];
        return value;
    }

    private static ReadOnlySpan<byte> SkipBlanks(ReadOnlySpan<byte> rest)
    {
        while ((rest = rest.TrimStart(" \t\r\n\v\f"u8)) is [(byte)'#', ..])
        {
            rest = SkipComment(rest);
        }

        return rest;
    }

    private static ReadOnlySpan<byte> SkipComment(ReadOnlySpan<byte> rest) =>
        rest is not [(byte)'#', ..] ? rest
        : rest.IndexOfAny("\r\n"u8) is >= 0 and var end ? rest[end..]
        : [];
}
