using Jscd.Actors;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Jpeg2000;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using Serilog;
using Serilog.Events;

namespace Jscd.Scenarios.Input;

/// <summary>A JPEG 2000 file as input. Its decoded picture is the original, and its codestream is sent as it is if it can be.</summary>
internal sealed class Jpeg2000Input
{
    private const int FileTypeOffset = 16;

    private static readonly ScenarioKey[] EncoderKeys =
    [
        Keys.BitsPerPixel,
        Keys.Codeblock,
        Keys.Layers,
        Keys.Levels,
        Keys.Progression,
        Keys.Precinct,
        Keys.Markers,
    ];

    private readonly string _path;
    private readonly string? _obstacle;
    private readonly HashSet<string> _said = [];

    private Jpeg2000Input(string path, byte[] bytes, Action<string> notice)
    {
        _path = path;
        var file = new Jpeg2000File(bytes);
        try
        {
            Picture = (Codestream = new CheckableCodestream(file)).Picture;
            Tell(file, file.Channels.Conversions, line => notice($"{path}: {line}"));
        }
        catch (InvalidInputException obstacle)
        {
            (Picture, _obstacle) = (PictureOf(path, file, notice), obstacle.Message);
        }
    }

    public Picture Picture { get; }

    /// <summary>Null if no link can carry it.</summary>
    public CheckableCodestream? Codestream { get; }

    /// <returns>Null if the path is not of a JPEG 2000 file.</returns>
    public static Jpeg2000Input? TryRead(string path, Action<string> notice) =>
        IsOne(path) ? InputFile.Parse(path, bytes => new Jpeg2000Input(path, bytes, notice)) : null;

    /// <summary>Only the picture, in grey or RGB. Null if the path is not of a JPEG 2000 file.</summary>
    public static Picture? TryReadPicture(string path, Action<string> notice) =>
        IsOne(path) ? InputFile.Parse(path, bytes => PictureOf(path, new Jpeg2000File(bytes), notice)) : null;

    /// <summary>Tells Motion JPEG 2000, and pictures one after another as an encoder's pipe leaves them.</summary>
    /// <returns>The name that ffmpeg has for such a clip, or null for one picture or anything else.</returns>
    public static string? DemuxerOf(string path)
    {
        if (!IsOne(path))
        {
            return null;
        }

        using FileStream file = InputFile.Open(path);
        ReadOnlySpan<byte> start = FrameSource.ReadUpTo(file, (int)Math.Min(file.Length, FrameSource.SequenceSniffedBytes));
        if (start.Length > FileTypeOffset && start[FileTypeOffset..].StartsWith("ftypmj"u8))
        {
            return "mov";
        }

        return Jpeg2000File.IsRow(start) ? "j2k_pipe" : null;
    }

    /// <summary>For one folder. Only decoding tells a file's format, so that is done once for all files whose headers agree.</summary>
    public static PictureReader NewReader()
    {
        Dictionary<string, PictureFormat> formats = [];
        PictureFormat FormatOf(byte[] bytes)
        {
            string shape = Jpeg2000File.ShapeOf(bytes);
            return formats.GetValueOrDefault(shape) ?? (formats[shape] = Stored(new Jpeg2000File(bytes), _ => { }).Format);
        }

        return new PictureReader(start => Jpeg2000File.Starts(start), FormatOf, (bytes, notify) => Stored(new Jpeg2000File(bytes), notify));
    }

    /// <summary>What a link is to send in place of its encoder's stream. Each choice is logged once, however many links make it.</summary>
    /// <returns>Null if the picture is to be encoded again.</returns>
    public SourceStream? StreamFor(RunSetup setup)
    {
        try
        {
            if (setup.Schedule?.FirstCoding is not null)
            {
                throw new InvalidInputException("the schedule sets each frame's budget or code");
            }

            if (setup.Timing.Sender is not null)
            {
                throw new InvalidInputException("the sender sets each frame's budget");
            }

            if (!setup.Scenario.Get(SourceKeys.Resilience))
            {
                throw new InvalidInputException("source.resilience is off");
            }

            SourceStream stream = setup.Scheme.CreateSourceEncoder() is IJpeg2000SourceEncoder encoder
                ? encoder.Adopt(Codestream ?? throw new InvalidInputException(_obstacle!))
                : throw new InvalidInputException($"the {setup.Scenario.Get(Keys.Scheme)} scheme does not send JPEG 2000");
            string[] unused = [.. EncoderKeys.Select(key => key.Name).Where(key => setup.Scenario[key] != Scenario.Default[key])];
            Say(
                unused is [] ? LogEventLevel.Information : LogEventLevel.Warning,
                $"its codestream is sent as it is, without regard to {string.Join(", ", unused.DefaultIfEmpty(Keys.BitsPerPixel.Name))}"
            );
            return stream;
        }
        catch (InvalidInputException obstacle)
        {
            Say(LogEventLevel.Warning, $"its picture is re-encoded, because {obstacle.Message}");
            return null;
        }
    }

    private static Picture PictureOf(string path, Jpeg2000File file, Action<string> notice)
    {
        void Notify(string line) => notice($"{path}: {line}");
        return PictureFile.AsGreyIfEqual(Stored(file, Notify), Notify);
    }

    private static Picture Stored(Jpeg2000File file, Action<string> notify)
    {
        (Picture stored, string? conversions) = file.ToPicture();
        Tell(file, conversions, notify);
        return stored;
    }

    private static void Tell(Jpeg2000File file, string? conversions, Action<string> notify)
    {
        foreach (string line in file.Losses.Describe().Append(conversions).OfType<string>())
        {
            notify(line);
        }
    }

    // A pipe shows as an empty file. It is left alone, since what is read from it cannot be put back.
    private static bool IsOne(string path)
    {
        if (
            !File.Exists(path)
            || (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is not FileInfo { Exists: true, Length: > 0 }
        )
        {
            return false;
        }

        using FileStream file = InputFile.Open(path);
        Span<byte> start = stackalloc byte[Jpeg2000File.SignatureBytes];
        return Jpeg2000File.Starts(start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
    }

    private void Say(LogEventLevel level, string notice)
    {
        if (_said.Add(notice))
        {
            Log.ForContext("Stage", "input").Write(level, "{Path:l}: {Notice:l}", _path, notice);
        }
    }
}
