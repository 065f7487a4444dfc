using Jscd.Actors;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Imaging.Video.Ffmpeg;
using Jscd.Scenarios.Schemes;
using Serilog;

namespace Jscd.Scenarios.Input;

/// <summary>The frames that a scenario sends, each with the time of its capture: a clip's, a set of stills, or one repeated.</summary>
internal sealed class InputFrames : IDisposable
{
    public const int UsualFramesPerSecond = 25;

    private readonly FrameSource? _clip;
    private readonly PictureFolder? _set;
    private readonly int? _wanted;
    private readonly FrameRate? _setRate;
    private readonly Action<string> _warn;

    /// <param name="scenario">Names the input.</param>
    /// <param name="still">Its picture, if that has been read already.</param>
    /// <param name="standardInput">Stands in for the console's.</param>
    /// <param name="stillFrames">How often each still is sent when the scenario does not say. Null is without end.</param>
    /// <param name="isRepeat">Whether the input has been read before, so that its conversions are known to the user.</param>
    public InputFrames(Scenario scenario, Picture? still = null, Stream? standardInput = null, int? stillFrames = 1, bool isRepeat = false)
    {
        string path = scenario.Get(Keys.InputPath);
        Action<string> warn = _warn = isRepeat ? _ => { } : Warn;
        _wanted = scenario.Get(Keys.Frames);
        bool isNamed = still is null && path is not (Keys.BuiltInPicture or Keys.BuiltInClip);
        string? demuxer = isNamed ? Jpeg2000Input.DemuxerOf(path) : null;
        Jpeg2000 = isNamed && demuxer is null ? Jpeg2000Input.TryRead(path, warn) : null;
        still ??= Jpeg2000?.Picture;
        PictureFolder? folder = still is null && IsFolder(path) ? new PictureFolder(path, warn, Jpeg2000Input.NewReader()) : null;
        _set = folder is not null && IsSet(folder, scenario.Get(SourceKeys.Folder)) ? folder : null;
        still ??= _set is null ? null : PictureOfSet(0);
        _clip = (still, path) switch
        {
            (not null, _) or (_, Keys.BuiltInPicture) => null,
            (_, Keys.BuiltInClip) => BuiltIn.Clip(_wanted ?? (stillFrames is null ? int.MaxValue : null)),
            _ when folder is not null => new FolderSource(folder, warn),
            _ when demuxer is not null => new FfmpegSource(path, warn, demuxer: demuxer),
            _ => FrameSource.Open(path, warn, standardInput),
        };
        try
        {
            if (scenario.Get(SourceKeys.Folder) == FolderKind.Stills && !AreTrials)
            {
                throw new InvalidInputException("input.folder = stills needs a folder of pictures, and this input is a clip");
            }

            First = _clip is null ? still ?? BuiltIn.Picture() : _clip.Read()!;
            _setRate = scenario.Get(Keys.FramesPerSecond) is { } set ? FrameRate.Of(set) : null;
        }
        catch
        {
            Dispose();
            throw;
        }

        if (!isRepeat)
        {
            WarnOfLostDepth(scenario, First);
        }

        int pictures = _set?.Paths.Length ?? 1;
        Count = AreTrials ? _wanted ?? (stillFrames * pictures) : ((int?[])[_wanted, _clip!.Count]).Min();
    }

    public Picture First { get; }

    /// <summary>Null unless the input is a JPEG 2000 file, and was read here.</summary>
    public Jpeg2000Input? Jpeg2000 { get; }

    /// <summary>For outputs that have one rate. Where the frames come unevenly, it is their mean.</summary>
    public FrameRate Rate => _setRate ?? _clip?.MeanRate ?? FrameRate.Usual;

    /// <summary>Whether a frame so far has been due at another time than the clip's stated rate gives.</summary>
    public bool IsUneven { get; private set; }

    public Y4mHeader? Header => _clip?.Header;

    /// <summary>Whether it is one picture, repeated.</summary>
    public bool IsStill => _set is null && AreTrials;

    /// <summary>Whether each frame stands alone, as one still or a set of them does.</summary>
    public bool AreTrials => _clip?.IsStill ?? true;

    /// <summary>Those of a set's files, in the order that they are sent. Null for any other input.</summary>
    public string[]? Names => _set?.Paths.Select(path => Path.GetFileName(path)).ToArray();

    public InputKind Kind => InputKind.Of(First, IsStill) with { Names = Names };

    /// <summary>The most frames that there will be, if that is known.</summary>
    public int? Count { get; }

    /// <summary>Reads a still picture, and logs anything that was converted.</summary>
    public static Picture Read(string path) =>
        path switch
        {
            Keys.BuiltInPicture => BuiltIn.Picture(),
            Keys.BuiltInClip => throw new InvalidInputException($"{Keys.BuiltInClip} is a clip, and this needs a picture"),
            _ => Jpeg2000Input.TryReadPicture(path, Warn) ?? PictureFile.Read(path, Warn),
        };

    /// <returns>Whether there was anything to say.</returns>
    public static bool WarnOfLostDepth(Scenario scenario, Picture picture)
    {
        bool isLost = picture.BitDepth > 8 && ISchemeSetup.Of(scenario) is VlcSetup;
        if (isLost)
        {
            Warn($"the vlc scheme sends JPEG, which keeps 8 of the input's {picture.BitDepth} bits a sample");
        }

        return isLost;
    }

    public SourceFrame Timed(int frame, Picture picture) =>
        new(frame, picture, DueMs(frame), frame + 1 == Count ? null : DueMs(frame + 1)) { IsTrial = AreTrials, IntervalMs = DueMs(1) };

    /// <summary>The picture of any frame, where they are trials. A set starts again after its last. Any thread may call this.</summary>
    public Picture StillOf(int frame) => _set is null || frame % _set.Paths.Length == 0 ? First : PictureOfSet(frame % _set.Paths.Length);

    /// <summary>Can be gone through once. Input that is cut off in mid-frame throws after its last whole frame.</summary>
    public IEnumerable<SourceFrame> Frames()
    {
        int frame = 0;
        SourceFrame? last = null;
        for (int most = (AreTrials ? Count : _wanted) ?? int.MaxValue; frame < most; frame++)
        {
            if ((frame == 0 || AreTrials ? StillOf(frame) : _clip!.Read()) is not { } picture)
            {
                break;
            }

            SourceFrame even = Timed(frame, picture);
            last = _setRate is null && _clip?.Time is { } time ? Stamped(even, time, last) : even;
            yield return last;
        }

        if (_clip?.EndWarning is { } fault)
        {
            _warn(_clip.IsCutOff ? throw new InvalidInputException(fault) : fault);
        }

        if (frame < _wanted)
        {
            Warn($"input.frames is {_wanted}, but the input has only {frame}");
        }
    }

    public void Dispose() => _clip?.Dispose();

    private static void Warn(string notice) => Log.ForContext("Stage", "input").Warning("{Notice:l}", notice);

    private static bool IsFolder(string path) =>
        path is not (Keys.BuiltInPicture or Keys.BuiltInClip or FrameSource.StandardInputPath) && Directory.Exists(path);

    private static bool IsSet(PictureFolder folder, FolderKind kind) =>
        kind == FolderKind.Stills || (kind == FolderKind.Auto && folder.Mismatch is not null);

    private Picture PictureOfSet(int index) => _set!.Load(_set.Paths[index]).WithGreyAsOneChannel();

    private double DueMs(int frame) => (_setRate ?? _clip?.FramesPerSecond ?? FrameRate.Usual).DueMs(frame);

    private SourceFrame Stamped(SourceFrame even, FrameTime time, SourceFrame? before)
    {
        double? nextDueMs = even.NextDueMs is null ? null : time.NextDueMs;
        if (time.DueMs == even.DueMs && (nextDueMs is null || nextDueMs == even.NextDueMs))
        {
            return even;
        }

        if (!IsUneven)
        {
            IsUneven = true;
            _warn(
                $"after frame {even.Frame} the clip leaves its stated rate, so each frame is due at its own timestamp; "
                    + "an output with one rate gets their mean"
            );
        }

        double intervalMs = time.NextDueMs - time.DueMs ?? before?.IntervalMs ?? even.IntervalMs;
        return even with { DueMs = time.DueMs, NextDueMs = nextDueMs, IntervalMs = intervalMs };
    }
}
