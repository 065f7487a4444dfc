using System.Globalization;
using System.Text;
using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>The first line of a YUV4MPEG2 stream.</summary>
/// <param name="Format">Of its frames.</param>
/// <param name="Rate">Null if it is not stated.</param>
/// <param name="Fields">Those that say how to show a frame, as they were written: interlacing, aspect, chroma siting and range.</param>
internal sealed record Y4mHeader(PictureFormat Format, FrameRate? Rate, IReadOnlyList<string> Fields)
{
    public const string InterlacedNotice = "the clip is interlaced, and both fields of a frame are coded as one picture";

    private const byte Delete = 0x7F;
    private const string RangeKey = "XCOLORRANGE=";

    // The chroma tag of tools that are older than the C field.
    private const string OldChromaKey = "XYSCSS=";

    private static readonly string[] RepeatedKeys = ["I", "A", "C", OldChromaKey, RangeKey];
    private static readonly int[] GreyDepths = [8, 9, 10, 12, 16];
    private static readonly int[] ColourDepths = [8, 9, 10, 12, 14, 16];
    private static readonly Dictionary<string, (Chroma Chroma, int BitDepth)> ChromaTags = ListChromaTags();

    public static ReadOnlySpan<byte> Signature => "YUV4MPEG2"u8;

    public static ReadOnlySpan<byte> FrameMarker => "FRAME"u8;

    public bool IsInterlaced => Fields.Any(each => each is "It" or "Ib" or "Im");

    /// <summary>Samples of more than 8 bits take two, with the low one first.</summary>
    public int SampleBytes => Format.BitDepth > 8 ? 2 : 1;

    public int FrameBytes => Format.Samples * SampleBytes;

    /// <summary>For pictures from no clip. RGB becomes 4:4:4 of limited range, and a depth with no tag the next that has one.</summary>
    public static Y4mHeader For(PictureFormat pictures)
    {
        bool isGrey = pictures.Channels == 1;
        int bitDepth = (isGrey ? GreyDepths : ColourDepths).First(depth => depth >= pictures.BitDepth);
        PictureFormat format = pictures.IsYCbCr
            ? pictures
            : new(pictures.Width, pictures.Height, pictures.Channels, bitDepth, isGrey ? Chroma.None : Chroma.YCbCr444);
        string range = format.IsFullRange ? "FULL" : "LIMITED";
        return new Y4mHeader(format, Rate: null, ["Ip", "A1:1", $"C{TagOf(format.Chroma, format.BitDepth)}", RangeKey + range]);
    }

    /// <summary>Takes the line after its signature. Fields that it does not know are ignored.</summary>
    public static Y4mHeader Parse(ReadOnlySpan<byte> line)
    {
        if (line is not [(byte)' ', ..] || line.ContainsAnyInRange((byte)0, (byte)(' ' - 1)) || line.Contains(Delete))
        {
            throw Damaged(line is [.., (byte)'\r'] ? "it ends in CR LF, as if the file was copied as text" : "it is not a line of fields");
        }

        string[] fields = Encoding.ASCII.GetString(line).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string? Value(string key) =>
            fields.Where(field => field.StartsWith(key, StringComparison.Ordinal)).Distinct().ToArray() switch
            {
                [] => null,
                [string field] => field[key.Length..],
                _ => throw Damaged($"it has two {key.TrimEnd('=')} fields"),
            };

        string tag = Value("C") ?? Value(OldChromaKey)?.ToLowerInvariant() ?? "420";
        if (!ChromaTags.TryGetValue(tag, out (Chroma Chroma, int BitDepth) samples))
        {
            throw new InvalidInputException($"the Y4M chroma format '{tag}' is not supported, only 420, 422, 444 and mono");
        }

        var format = new PictureFormat(
            Number(Value("W"), "width"),
            Number(Value("H"), "height"),
            samples.Chroma == Chroma.None ? 1 : 3,
            samples.BitDepth,
            samples.Chroma,
            isFullRange: Value(RangeKey) == "FULL"
        );
        return new Y4mHeader(
            format,
            ParseRate(Value("F")),
            [.. fields.Where(field => RepeatedKeys.Any(key => field.StartsWith(key, StringComparison.Ordinal)))]
        );
    }

    /// <summary>The whole line. Mixed interlacing becomes unknown, since the FRAME lines that spell it out are not kept.</summary>
    public byte[] ToBytes()
    {
        string fields = string.Concat(Fields.Select(field => field == "Im" ? " I?" : $" {field}"));
        return [.. Signature, .. Encoding.ASCII.GetBytes($" W{Format.Width} H{Format.Height} F{Rate ?? default}{fields}\n")];
    }

    // A ratio with a zero in it means that the rate is unknown.
    private static FrameRate? ParseRate(string? ratio)
    {
        FrameRate rate = ratio?.Split(':') switch
        {
            null => default,
            [string frames, string seconds] => new FrameRate(Number(frames, "frame rate"), Number(seconds, "frame rate")),
            _ => throw Damaged("its frame rate is not a ratio such as 25:1"),
        };
        return rate is { Frames: > 0, Seconds: > 0 } ? rate : null;
    }

    private static int Number(string? text, string what) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw Damaged(text is null ? $"it has no {what}" : $"its {what} is not a whole number from 0 to {int.MaxValue}");

    private static string TagOf(Chroma chroma, int bitDepth) =>
        chroma switch
        {
            Chroma.YCbCr420 => "420",
            Chroma.YCbCr422 => "422",
            Chroma.YCbCr444 => "444",
            _ => "mono",
        } + (bitDepth == 8 ? "" : $"{(chroma == Chroma.None ? "" : "p")}{bitDepth}");

    private static Dictionary<string, (Chroma, int)> ListChromaTags()
    {
        Dictionary<string, (Chroma, int)> tags = Enum.GetValues<Chroma>()
            .SelectMany(chroma => (chroma == Chroma.None ? GreyDepths : ColourDepths).Select(bitDepth => (chroma, bitDepth)))
            .ToDictionary(samples => TagOf(samples.chroma, samples.bitDepth), samples => (samples.chroma, samples.bitDepth));

        // These differ only in where the chroma samples sit.
        tags["420jpeg"] = tags["420mpeg2"] = tags["420paldv"] = tags["420"];
        return tags;
    }

    private static InvalidInputException Damaged(string cause) => new($"the Y4M header is damaged: {cause}");
}
