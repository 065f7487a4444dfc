using Jscd.Core;
using Jscd.Imaging.Formats;
using Jscd.Imaging.Video;

namespace Jscd.Imaging;

/// <summary>Reads and writes picture files.</summary>
public static class PictureFile
{
    internal const string Kinds = "PNG, JPEG, TIFF, BMP, PGM or PPM";
    internal const string FirstFrameOnly = "it is a clip, and only its first frame is read here";
    internal const string NotAPicture = $"not a {Kinds} picture";

    /// <summary>The bytes that <see cref="IsPicture"/> needs.</summary>
    internal const int SignatureBytes = 8;

    private const string Pnm = "PNM";
    private const string Tiff = "TIFF";

    /// <summary>Reads a PNG, JPEG, TIFF, BMP, PGM or PPM file. The content decides which, not the name.</summary>
    /// <param name="path">The file.</param>
    /// <param name="notify">Told of each conversion, such as transparency being removed.</param>
    /// <exception cref="InvalidInputException">The file is missing, damaged or of another format.</exception>
    public static Picture Read(string path, Action<string>? notify = null) =>
        InputFile.Parse(path, bytes => Parse(bytes, notice => notify?.Invoke($"{path}: {notice}")));

    /// <summary>
    /// Writes PNG, PGM, PPM or PGX, as the extension says. <c>x.pgx</c> becomes <c>x_0.pgx</c>, <c>x_1.pgx</c> and so on.
    /// </summary>
    /// <remarks>PNG has 8 or 16 bits a sample, and any other depth is scaled up to the next of those.</remarks>
    /// <exception cref="InvalidInputException">The format cannot hold the picture, or the file cannot be made.</exception>
    public static void Write(Picture picture, string path)
    {
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".png":
                OutputFile.Write(path, ToPng(picture));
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
                    OutputFile.Write(PathOfChannel(path, channel), PnmFormat.EncodePgx(picture, channel));
                }

                break;
            default:
                throw new InvalidInputException($"cannot write '{path}': the name must end in .png, .pgm, .ppm, .pnm or .pgx");
        }
    }

    /// <summary>The file that <see cref="Write"/> puts a channel in.</summary>
    private static string PathOfChannel(string path, int channel) =>
        path.EndsWith(".pgx", StringComparison.OrdinalIgnoreCase) ? $"{path[..^4]}_{channel}{path[^4..]}" : path;

    internal static byte[] ToPng(Picture picture) => picture.BitDepth > 8 ? DeepPngFormat.Encode(picture) : SkiaFormats.EncodePng(picture);

    internal static Picture Parse(byte[] bytes, Action<string> notify) => AsGreyIfEqual(ParseAsStored(bytes, notify), notify);

    internal static Picture AsGreyIfEqual(Picture stored, Action<string> notify)
    {
        Picture picture = stored.WithGreyAsOneChannel();
        if (picture != stored)
        {
            notify("its three channels are equal, so it counts as grey");
        }

        return picture;
    }

    internal static bool IsPicture(ReadOnlySpan<byte> start) => KindOf(start) is not null;

    /// <summary>Keeps three channels, even if they are equal.</summary>
    internal static Picture ParseAsStored(byte[] bytes, Action<string> notify)
    {
        Picture picture = RequireKind(bytes) switch
        {
            Pnm => PnmFormat.Decode(WithoutByteOrderMark(bytes), notify),
            Tiff => TiffFormat.Decode(bytes, notify),
            _ when DeepPngFormat.IsDeep(bytes) => DeepPngFormat.Decode(bytes, notify),
            var kind => SkiaFormats.Decode(bytes, kind, notify),
        };

        // The reader of PNM tells of what follows its picture itself.
        if (KindOf(bytes) != Pnm && PictureSequence.DemuxerOf(bytes) is not null)
        {
            notify(FirstFrameOnly);
        }

        return picture;
    }

    /// <summary>The format that <see cref="ParseAsStored"/> gives, from the header alone.</summary>
    internal static PictureFormat StoredFormat(byte[] bytes) =>
        RequireKind(bytes) switch
        {
            Pnm => PnmFormat.ReadFormat(WithoutByteOrderMark(bytes)),
            Tiff => TiffFormat.ReadFormat(bytes),
            _ when DeepPngFormat.IsDeep(bytes) => DeepPngFormat.ReadFormat(bytes),
            var kind => SkiaFormats.ReadFormat(bytes, kind),
        };

    private static string RequireKind(byte[] bytes) =>
        KindOf(bytes) ?? throw new InvalidInputException(bytes is [] ? "the file is empty" : NotAPicture);

    private static string? KindOf(ReadOnlySpan<byte> start) =>
        start switch
        {
            [(byte)'P', (byte)'2' or (byte)'3' or (byte)'5' or (byte)'6', ..] => Pnm,
            [0xEF, 0xBB, 0xBF, (byte)'P', (byte)'2' or (byte)'3', ..] => Pnm,
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => "PNG",
            [0xFF, 0xD8, ..] => "JPEG",
            [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] => Tiff,
            [(byte)'B', (byte)'M', _, _, _, _, 0, 0, ..] => "BMP",
            _ => null,
        };

    private static ReadOnlySpan<byte> WithoutByteOrderMark(byte[] bytes) => bytes.AsSpan(bytes[0] == 0xEF ? 3 : 0);
}
