using System.Globalization;
using System.Text.RegularExpressions;
using Jscd.Core;

namespace Jscd.Imaging.Video.Ffmpeg;

/// <summary>What a first run of ffmpeg, over one frame, shows of a file and of ffmpeg.</summary>
/// <param name="Command">One that this ffmpeg takes.</param>
/// <param name="Header">Of the frames, once they are converted.</param>
/// <param name="First">The first frame as it is stored.</param>
/// <param name="Conversions">All that is done to every frame, on one line.</param>
internal sealed partial record FfmpegProbe(FfmpegCommand Command, Y4mHeader Header, StoredFrame First, string Conversions)
{
    private const string ShowFrames = "showinfo=checksum=0";

    // ffmpeg picks the one that loses least, so a clip that is in one of these is not converted.
    private const string PixelFormats =
        "yuv420p|yuv422p|yuv444p|yuvj420p|yuvj422p|yuvj444p|gray|yuv420p10le|yuv422p10le|yuv444p10le|gray10le"
        + "|yuv420p12le|yuv422p12le|yuv444p12le|gray12le|yuv420p16le|yuv422p16le|yuv444p16le|gray16le";

    private const int MostPackets = 10_000;

    // Packets come in the order of decoding, so the last few before a cut may have gaps between them.
    private const int MostReordered = 16;

    public bool HasAlpha => CanBeTransparent(First.PixelFormat);

    /// <summary>The filters for all frames. With alpha, they give the same planes and then one more.</summary>
    public string Filters =>
        HasAlpha
            ? $"{ShowFrames},scale=out_range={(Header.Format.IsFullRange ? "pc" : "tv")},format={AlphaFormatOf(Header.Format)}"
            : $"{ShowFrames},format={PixelFormats}";

    /// <exception cref="InvalidInputException">The file is no video.</exception>
    /// <exception cref="IOException">ffmpeg is at fault.</exception>
    public static FfmpegProbe Of(FfmpegCommand command)
    {
        using var child = new FfmpegChild(
            command,
            "-vf",
            $"{ShowFrames},format={PixelFormats}",
            "-frames:v",
            "1",
            "-strict",
            "-1",
            "-f",
            "yuv4mpegpipe"
        );
        bool isY4m = Y4mHeader.Signature.SequenceEqual(FrameSource.ReadUpTo(child.Output, Y4mHeader.Signature.Length));
        Y4mHeader? header = isY4m ? new Y4mSource(child.Output, command.Path, _ => { }).Header : null;
        int exitCode = child.AwaitExitCode();
        FfmpegLog log = child.Log;
        if (log.FirstMovingStream is { } moving && moving > command.Stream)
        {
            return Of(command with { Stream = moving });
        }

        if (header is not null && log.TakeFrame() is { } first)
        {
            return new FfmpegProbe(command, header, first, Describe(header.Format, first, log));
        }

        if (log.OwnFault is { } lack && command.Avoiding(lack) is { } other)
        {
            return Of(other);
        }

        bool blamesFile = log.OwnFault is null && !HasCrashed(exitCode) && (log.Error is not null || (log.HasOpenedInput && exitCode == 0));
        string cause = log.OwnFault ?? log.Error ?? log.Unlabelled ?? (exitCode == 0 ? "it gave no frame" : $"exit code {exitCode}");
        throw blamesFile
            ? new InvalidInputException($"{command.Path}: {PictureFile.NotAPicture}, or a video that ffmpeg can read ({cause})")
            : Fault(cause);
    }

    public static bool CanBeTransparent(string pixelFormat) => WithAlpha().IsMatch(pixelFormat);

    /// <summary>A death by a signal shows as 128 and its number, and one on Windows as a status with its top bits set.</summary>
    public static bool HasCrashed(int exitCode) => exitCode is 132 or 134 or 135 or 136 or 137 or 139 or 143 || (uint)exitCode >> 28 == 0xC;

    public static IOException Fault(string cause) =>
        new($"the installed ffmpeg failed ({cause}); a full build of version 4.4 or later is needed, or else a Y4M clip");

    /// <summary>From the times of the first packets, which are listed without being decoded. Null if they have none.</summary>
    public FrameRate? MeanRate(FrameRate stated)
    {
        using var child = new FfmpegChild(Command, "-c", "copy", "-frames:v", $"{MostPackets}", "-f", "framecrc");
        using var reader = new StreamReader(child.Output);
        string listing = reader.ReadToEnd();
        static double Number(Group group) => double.Parse(group.ValueSpan, CultureInfo.InvariantCulture);
        double[] ticks = [.. Packet().Matches(listing).Select(packet => Number(packet.Groups[1])).Order()];
        if (PacketTimeBase().Match(listing) is not { Success: true, Groups: var ratio } || ticks is [] or [<= long.MinValue, ..])
        {
            return null;
        }

        double tickMs = 1000 * Number(ratio[1]) / Number(ratio[2]);
        var timeline = new Timeline(stated, _ => { });
        Array.ForEach(ticks.Length < MostPackets ? ticks : ticks[..^MostReordered], tick => timeline.Add(tick * tickMs, tickMs));
        return timeline.MeanRate;
    }

    private static string AlphaFormatOf(PictureFormat format)
    {
        string chroma = format.Chroma switch
        {
            Chroma.YCbCr420 => "420",
            Chroma.YCbCr422 => "422",
            _ => "444",
        };
        return $"yuva{chroma}p{(format.BitDepth > 8 ? $"{format.BitDepth}le" : "")}";
    }

    private static string Describe(PictureFormat format, StoredFrame first, FfmpegLog log)
    {
        string?[] parts =
        [
            $"ffmpeg decodes it to {format}" + (PixelFormats.Split('|').Contains(first.PixelFormat) ? "" : $", from {first.PixelFormat}"),
            log.IsRotated ? "it is turned upright" : null,
            log.HasSideAlpha && !CanBeTransparent(first.PixelFormat) ? "its transparency is left out" : null,
            log.VideoStreams > 1 ? $"only one of its {log.VideoStreams} video streams is read" : null,
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    [GeneratedRegex("^(yuva|ya[0-9f]|gbrap|rgba|bgra|argb|abgr|pal8|ayuv|vuya|uyva)")]
    private static partial Regex WithAlpha();

    [GeneratedRegex("^#tb 0: ([0-9]+)/([1-9][0-9]*)", RegexOptions.Multiline)]
    private static partial Regex PacketTimeBase();

    [GeneratedRegex("^0, *-?[0-9]+, *(-?[0-9]+),", RegexOptions.Multiline)]
    private static partial Regex Packet();
}
