using Jscd.Core;
using Jscd.Imaging.Formats;

namespace Jscd.Imaging;

/// <summary>Reads and writes picture files.</summary>
public static class PictureFile
{
    /// <summary>Reads a PNG, JPEG, PGM or PPM file. The content decides which, not the name.</summary>
    /// <param name="path">The file.</param>
    /// <param name="notify">Told of each conversion, such as transparency being removed.</param>
    /// <exception cref="InvalidInputException">The file is missing, damaged or of another format.</exception>
    public static Picture Read(string path, Action<string>? notify = null) =>
        InputFile.Parse(path, bytes => Parse(bytes, notice => notify?.Invoke($"{path}: {notice}")));

    /// <summary>Writes PNG, PGM, PPM or PGX, as the extension says. <c>x.pgx</c> becomes <c>x_0.pgx</c>, <c>x_1.pgx</c> and so on.</summary>
    /// <exception cref="InvalidInputException">The format cannot hold the picture, or the file cannot be made.</exception>
    public static void Write(Picture picture, string path)
    {
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".png" when picture.BitDepth > 8:
                throw new InvalidInputException(
                    $"cannot write '{path}': PNG is written with 8 bits, so use .pnm or .pgx for {picture.BitDepth}"
                );
            case ".png":
                OutputFile.Write(path, SkiaFormats.EncodePng(picture));
                break;
            case ".pgm" when picture.Channels > 1:
                throw new InvalidInputException($"cannot write '{path}': the picture has colour, so use .ppm or .png");
            case ".pgm" or ".pnm":
                OutputFile.Write(path, PnmFormat.Encode(picture, picture.Channels));
                break;
            case ".ppm":
                OutputFile.Write(path, PnmFormat.Encode(picture, channels: 3));
                break;
            case ".pgx":
                for (int channel = 0; channel < picture.Channels; channel++)
                {
                    OutputFile.Write($"{path[..^4]}_{channel}{path[^4..]}", PnmFormat.EncodePgx(picture, channel));
                }

                break;
            default:
                throw new InvalidInputException($"cannot write '{path}': the name must end in .png, .pgm, .ppm, .pnm or .pgx");
        }
    }

    internal static Picture Parse(byte[] bytes, Action<string> notify)
    {
        Picture stored = bytes switch
        {
            [] => throw new InvalidInputException("the file is empty"),
            [(byte)'P', (byte)'2' or (byte)'3' or (byte)'5' or (byte)'6', ..] => PnmFormat.Decode(bytes, notify),
            [0xEF, 0xBB, 0xBF, (byte)'P', (byte)'2' or (byte)'3', ..] => PnmFormat.Decode(bytes.AsSpan(3), notify),
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => SkiaFormats.Decode(bytes, "PNG", notify),
            [0xFF, 0xD8, ..] => SkiaFormats.Decode(bytes, "JPEG", notify),
            _ => throw new InvalidInputException("not a PNG, JPEG, PGM or PPM picture"),
        };
        Picture picture = stored.WithGreyAsOneChannel();
        if (picture != stored)
        {
            notify("its three channels are equal, so it counts as grey");
        }

        return picture;
    }
}
