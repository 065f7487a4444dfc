using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Imaging.Formats;
using SkiaSharp;

namespace Jscd.Imaging.Video;

/// <summary>An animated WebP, played once. It goes through Skia, since most versions of ffmpeg cannot decode one.</summary>
internal sealed class WebpSource : FrameSource
{
    // What browsers give a frame that states no time.
    private const int UsualFrameMs = 100;

    private readonly string _name;
    private readonly Action<string> _notice;
    private readonly SKCodec _codec;
    private readonly double[] _dueMs;
    private readonly byte[] _canvas;
    private readonly bool _isCutOff;
    private int _next;
    private bool _hasSaid;

    public WebpSource(byte[] file, string name, Action<string> notice)
    {
        _name = name;
        _notice = notice;
        _codec = SkiaFormats.Open(file, "WebP");
        Format = new PictureFormat(_codec.Info.Width, _codec.Info.Height, 3, 8);
        _canvas = new byte[4 * Format.Pixels];
        int[] durations =
        [
            .. _codec.FrameInfo.Select(frame => frame.Duration > 0 ? frame.Duration : UsualFrameMs).DefaultIfEmpty(UsualFrameMs),
        ];
        var timeline = new Timeline(new FrameRate(1000, durations[0]), notice);
        double endMs = 0;
        _dueMs = Array.ConvertAll(durations, duration => timeline.Add((endMs += duration) - duration, tickMs: 1));
        FramesPerSecond = FrameRate.Of(1000.0 / durations[0]);
        MeanRate = timeline.IsEven ? FramesPerSecond : timeline.MeanRate;
        _isCutOff = file.Length < 8L + BitConverter.ToUInt32(file, 4);
    }

    public override PictureFormat Format { get; }

    public override FrameRate? FramesPerSecond { get; }

    public override FrameRate? MeanRate { get; }

    public override int? Count => _dueMs.Length;

    public override FrameTime? Time => _next == 0 ? null : new FrameTime(_dueMs[_next - 1], _next < Count ? _dueMs[_next] : null);

    public override bool IsCutOff => _isCutOff && _next == Count;

    public override string? EndWarning => IsCutOff ? $"{_name}: the input is cut off in frame {_next}, which is left out" : null;

    /// <summary>Whether a file is a WebP that is animated, or has transparency. Its first 30 bytes tell.</summary>
    public static (bool IsAnimated, bool HasAlpha) Sniff(ReadOnlySpan<byte> start) =>
        start.Length < 30 || !start.StartsWith("RIFF"u8) ? default
        : start[8..].StartsWith("WEBPVP8X"u8) ? ((start[20] & 0x02) != 0, (start[20] & 0x10) != 0)
        : (false, start[8..].StartsWith("WEBPVP8L"u8) && (start[24] & 0x10) != 0);

    public override Picture? Read()
    {
        if (_next == Count)
        {
            return null;
        }

        // The canvas still holds the frame before, which this one may only touch up.
        var layout = new SKImageInfo(Format.Width, Format.Height, SKColorType.Rgba8888, SKAlphaType.Unpremul);
        var pinned = GCHandle.Alloc(_canvas, GCHandleType.Pinned);
        SKCodecResult result = _codec.GetPixels(layout, pinned.AddrOfPinnedObject(), new SKCodecOptions(_next, _next - 1));
        pinned.Free();
        if (result != SKCodecResult.Success)
        {
            throw new InvalidInputException($"{_name}: frame {_next} is cut short or damaged");
        }

        _next++;
        return Transparency.FromRgba(Format, _canvas, SayOnce);
    }

    public override void Dispose()
    {
        _codec.Dispose();
        base.Dispose();
    }

    private void SayOnce(string conversion)
    {
        if (!_hasSaid)
        {
            _hasSaid = true;
            _notice($"{_name}: {conversion}");
        }
    }
}
