using System.Globalization;
using System.Text.RegularExpressions;

namespace Jscd.Imaging.Video.Ffmpeg;

/// <summary>A frame as the decoder gave it, before any conversion.</summary>
internal sealed record StoredFrame(double? StampMs, double TickMs, string PixelFormat, int Width, int Height);

/// <summary>What ffmpeg says on its standard error: its complaints, and a line from the showinfo filter for each frame.</summary>
internal sealed partial class FfmpegLog
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Queue<StoredFrame> _frames = [];
    private readonly object _changed = new();
    private double? _tickMs;
    private bool _hasEnded;
    private bool _isInInput;

    /// <summary>The first error.</summary>
    public string? Error { get; private set; }

    /// <summary>The first warning about the input.</summary>
    public string? Warning { get; private set; }

    /// <summary>The first line that shows ffmpeg itself to lack something.</summary>
    public string? OwnFault { get; private set; }

    /// <summary>The first line from the loader or a wrapper.</summary>
    public string? Unlabelled { get; private set; }

    /// <summary>Whether it got as far as describing the input.</summary>
    public bool HasOpenedInput { get; private set; }

    public bool IsRotated { get; private set; }

    /// <summary>WebM keeps transparency in a stream on the side, which ffmpeg's own decoders pass over.</summary>
    public bool HasSideAlpha { get; private set; }

    public int VideoStreams { get; private set; }

    /// <summary>An animated AVIF lists its cover picture as a video stream too, before the one that moves.</summary>
    public int? FirstMovingStream { get; private set; }

    /// <param name="line">Null at the end.</param>
    public void Add(string? line)
    {
        lock (_changed)
        {
            _hasEnded = line is null;
            if (line is not null)
            {
                NoteInput(line);
                NoteFrames(line);
                NoteComplaint(line);
            }

            Monitor.PulseAll(_changed);
        }
    }

    /// <summary>For a frame whose samples have come. Its line was written before them, so null means that there is none.</summary>
    public StoredFrame? TakeFrame()
    {
        lock (_changed)
        {
            while (_frames.Count == 0 && !_hasEnded && Monitor.Wait(_changed, Patience)) { }

            return _frames.TryDequeue(out StoredFrame? frame) ? frame : null;
        }
    }

    private static double Number(Group group) => double.Parse(group.ValueSpan, CultureInfo.InvariantCulture);

    private void NoteInput(string line)
    {
        _isInInput =
            line.StartsWith("[info] Input #0", StringComparison.Ordinal)
            || (_isInInput && !line.StartsWith("[info] Stream mapping", StringComparison.Ordinal));
        HasOpenedInput |= _isInInput;
        if (_isInInput)
        {
            if (VideoStream().IsMatch(line))
            {
                FirstMovingStream ??= line.Contains(" 1 fps, 1 tbr, 1 tbn", StringComparison.Ordinal) ? null : VideoStreams;
                VideoStreams++;
            }

            IsRotated |= VideoStreams == 1 && Rotation().IsMatch(line);
            HasSideAlpha |= VideoStreams == 1 && SideAlpha().IsMatch(line);
        }
    }

    // Its threads write lines in pieces, so a frame's may start in the middle of another.
    private void NoteFrames(string line)
    {
        if (!_isInInput && TimeBase().Match(line) is { Success: true, Groups: var ratio })
        {
            _tickMs = 1000 * Number(ratio[1]) / Number(ratio[2]);
        }

        if (_tickMs is { } tickMs && Frame().Match(line) is { Success: true, Groups: var fields })
        {
            double? stampMs = fields[1].Success ? Number(fields[1]) * tickMs : null;
            _frames.Enqueue(new StoredFrame(stampMs, tickMs, fields[2].Value, (int)Number(fields[3]), (int)Number(fields[4])));
        }
    }

    private void NoteComplaint(string line)
    {
        // A line with no level before any other comes from the loader or a wrapper, and not from ffmpeg.
        string? level =
            Level().Match(line) is { Success: true } found ? found.Groups[1].Value
            : HasOpenedInput ? null
            : "none";
        if (level is null or "info" || string.IsNullOrWhiteSpace(line) || Harmless().IsMatch(line))
        {
            return;
        }

        string text = Clutter().Replace(line, "").Trim().TrimEnd('.');
        if (level == "warning")
        {
            Warning ??= text;
            return;
        }

        Error ??= level == "none" ? null : text;
        OwnFault ??= Lack().IsMatch(text) ? text : null;
        Unlabelled ??= level == "none" ? text : null;
    }

    [GeneratedRegex(@"^\[info\] +Stream #0:\d+\S*: Video: (?!.*attached pic)")]
    private static partial Regex VideoStream();

    [GeneratedRegex(@"rotation of -?(?!0\.00)\d")]
    private static partial Regex Rotation();

    [GeneratedRegex(@"alpha_mode *: 1", RegexOptions.IgnoreCase)]
    private static partial Regex SideAlpha();

    [GeneratedRegex(@"config in time_base: ([0-9]{1,10})/([1-9][0-9]{0,9})")]
    private static partial Regex TimeBase();

    [GeneratedRegex(@"n: *[0-9]+ pts: *(?:(-?[0-9]{1,19})|NOPTS) pts_time:.*? fmt:(\S+) .*?\bs:([0-9]{1,9})x([0-9]{1,9})")]
    private static partial Regex Frame();

    [GeneratedRegex(@"^(?:\[[^\]]* @ [^\]]*\] *)*\[(info|warning|error|fatal|panic)\]")]
    private static partial Regex Level();

    // These are about our options, our output or the sound, and come with undamaged files too.
    [GeneratedRegex(
        "swscaler|Parsed_showinfo|yuv4mpegpipe|monotonic|is deprecated|Channel Layout|only with low score|not enough frames to estimate",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Harmless();

    [GeneratedRegex(@"^(\[[^\]]*\] *)+(file:.*: )?|\p{Cc}")]
    private static partial Regex Clutter();

    [GeneratedRegex(
        "Unrecognized option|Option .*not found|No such filter|Unknown (en|de)coder|(en|de)coder .*not found|no decoder found"
            + "|Unknown input format|Requested output format|Protocol not found|Cannot allocate memory",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Lack();
}
