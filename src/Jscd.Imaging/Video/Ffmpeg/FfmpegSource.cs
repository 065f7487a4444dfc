using Jscd.Core;
using Jscd.Imaging.Formats;

namespace Jscd.Imaging.Video.Ffmpeg;

/// <summary>Reads a file's video stream from ffmpeg, with each frame's own timestamp.</summary>
/// <remarks>The samples come raw, since ffmpeg 5.1 writes short Y4M rows for deep frames of odd width.</remarks>
internal sealed class FfmpegSource : FrameSource
{
    // Ctrl-C reaches the child too, and is no fault of the file.
    private const int InterruptedExitCode = 255;

    private readonly string _path;
    private readonly Action<string> _notice;
    private readonly FfmpegProbe _probe;
    private readonly FfmpegChild _child;
    private readonly RawPlanes _samples;
    private readonly Timeline _timeline;
    private readonly Lazy<FrameRate?> _meanRate;
    private readonly HashSet<string> _said = [];
    private Decoded? _ahead;
    private FrameTime? _time;
    private int _frame;
    private bool _isCutOff;
    private bool _isInterrupted;

    public FfmpegSource(string path, Action<string> notice, string program = "ffmpeg", string? demuxer = null)
    {
        _path = path;
        _notice = notice;
        _probe = FfmpegProbe.Of(new FfmpegCommand(program, path, demuxer));
        FrameRate stated = Header.Rate ?? FrameRate.Usual;
        _timeline = new Timeline(stated, Say);
        _meanRate = new(() => _probe.MeanRate(stated));
        Say(_probe.Conversions);
        if (Header.IsInterlaced)
        {
            Say(Y4mHeader.InterlacedNotice);
        }

        _child = new FfmpegChild(_probe.Command, "-vf", _probe.Filters, "-c:v", "rawvideo", "-f", "rawvideo");
        _samples = new RawPlanes(_child.Output, Format.BitDepth);
    }

    public override Y4mHeader Header => _probe.Header;

    public override PictureFormat Format => Header.Format;

    public override FrameTime? Time => _time;

    public override FrameRate? MeanRate => _meanRate.Value ?? FramesPerSecond;

    public override bool IsCutOff => _isInterrupted;

    public override string? EndWarning =>
        _isInterrupted ? $"{_path}: ffmpeg was interrupted at frame {_frame}"
        : _child.Log.Error is { } error ? $"{_path}: ffmpeg met damage, so frames may be missing or patched ({error})"
        : _child.Log.Warning is { } warning ? $"{_path}: ffmpeg read it with a warning ({warning})"
        : null;

    public int ProcessId => _child.Id;

    public override Picture? Read()
    {
        // It keeps one frame ahead, to know when the next is due.
        if ((_frame == 0 ? Decode(0) : _ahead) is not { } current)
        {
            RequireCleanEnd();
            return null;
        }

        SayChanges(current.Stored);
        Picture picture = Transparency.LayOverWhite(Format, current.Planes, Say);
        _ahead = Decode(++_frame);
        _time = new FrameTime(current.DueMs, _ahead?.DueMs);
        return picture;
    }

    public override void Dispose()
    {
        _child.Dispose();
        base.Dispose();
    }

    private Decoded? Decode(int frame)
    {
        ushort[][] planes = Transparency.NewPlanes(Format, _probe.HasAlpha);

        // ffmpeg has no planar grey with alpha, so that comes with two planes of no colour between them.
        ushort[][] sent = planes is [var grey, var alpha] ? [grey, alpha, alpha, alpha] : planes;
        long before = _samples.BytesRead;
        if (!Array.TrueForAll(sent, _samples.TryRead))
        {
            _isCutOff = _samples.BytesRead > before;
            return null;
        }

        StoredFrame stored = _child.Log.TakeFrame() ?? throw FfmpegProbe.Fault($"it gave no timestamp for frame {frame}");
        return new Decoded(planes, stored, _timeline.Add(stored.StampMs, stored.TickMs));
    }

    private void SayChanges(StoredFrame stored)
    {
        StoredFrame first = _probe.First;
        string size = $"{stored.Width} x {stored.Height}";
        if ((stored.Width, stored.Height) != (first.Width, first.Height) && _said.Add(size))
        {
            Say($"frame {_frame} is {size}, so frames of that size are scaled to the first's {first.Width} x {first.Height}");
        }

        if (stored.PixelFormat != first.PixelFormat && _said.Add(stored.PixelFormat))
        {
            string alpha = FfmpegProbe.CanBeTransparent(stored.PixelFormat) && !_probe.HasAlpha ? ", without their transparency" : "";
            Say($"frame {_frame} is {stored.PixelFormat} and the first is {first.PixelFormat}, so such frames become {Format}{alpha}");
        }
    }

    private void RequireCleanEnd()
    {
        int exitCode = _child.AwaitExitCode();
        FfmpegLog log = _child.Log;
        _isInterrupted = exitCode == InterruptedExitCode;
        bool isClean = _frame > 0 && (_isInterrupted || (exitCode == 0 && !_isCutOff));
        if (!isClean)
        {
            throw log is { Error: { } error, OwnFault: null } && !FfmpegProbe.HasCrashed(exitCode)
                ? new InvalidInputException($"{_path}: ffmpeg failed at frame {_frame} ({error})")
                : FfmpegProbe.Fault(log.OwnFault ?? $"it ended at frame {_frame}, with exit code {exitCode}");
        }
    }

    private void Say(string notice)
    {
        if (_said.Add(notice))
        {
            _notice($"{_path}: {notice}");
        }
    }

    private sealed record Decoded(ushort[][] Planes, StoredFrame Stored, double DueMs);
}
