using Jscd.Actors;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Scenarios.Schemes;
using Serilog;

namespace Jscd.Scenarios.Input;

/// <summary>The frames that a scenario sends, each with the time of its capture: a clip's, or one picture repeated.</summary>
internal sealed class InputFrames : IDisposable
{
    public const int UsualFramesPerSecond = 25;

    private readonly FrameSource? _clip;
    private readonly int? _wanted;

    /// <param name="scenario">Names the input.</param>
    /// <param name="still">Its picture, if that has been read already.</param>
    /// <param name="standardInput">Stands in for the console's.</param>
    /// <param name="stillFrames">How often a still picture is sent when the scenario does not say. Null is without end.</param>
    /// <param name="isRepeat">Whether the input has been read before, so that its conversions are known to the user.</param>
    public InputFrames(Scenario scenario, Picture? still = null, Stream? standardInput = null, int? stillFrames = 1, bool isRepeat = false)
    {
        string path = scenario.Get(Keys.InputPath);
        Action<string> warn = isRepeat ? _ => { } : Warn;
        _wanted = scenario.Get(Keys.Frames);
        Jpeg2000 = still is null && path is not (Keys.BuiltInPicture or Keys.BuiltInClip) ? Jpeg2000Input.TryRead(path, warn) : null;
        still ??= Jpeg2000?.Picture;
        _clip = (still, path) switch
        {
            (not null, _) or (_, Keys.BuiltInPicture) => null,
            (_, Keys.BuiltInClip) => BuiltIn.Clip(_wanted ?? (stillFrames is null ? int.MaxValue : null)),
            _ => FrameSource.Open(path, warn, standardInput),
        };
        try
        {
            First = _clip is null ? still ?? BuiltIn.Picture() : _clip.Read()!;
            Rate = scenario.Get(Keys.FramesPerSecond) is { } set
                ? FrameRate.Of(set)
                : _clip?.FramesPerSecond ?? new(UsualFramesPerSecond, 1);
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

        Count = IsStill ? _wanted ?? stillFrames : ((int?[])[_wanted, _clip!.Count]).Min();
    }

    public Picture First { get; }

    /// <summary>Null unless the input is a JPEG 2000 file, and was read here.</summary>
    public Jpeg2000Input? Jpeg2000 { get; }

    public FrameRate Rate { get; }

    public Y4mHeader? Header => _clip?.Header;

    public bool IsStill => _clip?.IsStill ?? true;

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
        new(frame, picture, DueMs(frame), frame + 1 == Count ? null : DueMs(frame + 1)) { IsTrial = IsStill, IntervalMs = DueMs(1) };

    /// <summary>Can be gone through once. Input that is cut off in mid-frame throws after its last whole frame.</summary>
    public IEnumerable<SourceFrame> Frames()
    {
        int frame = 0;
        for (int most = (IsStill ? Count : _wanted) ?? int.MaxValue; frame < most; frame++)
        {
            if ((frame == 0 || IsStill ? First : _clip!.Read()) is not { } picture)
            {
                break;
            }

            yield return Timed(frame, picture);
        }

        if (_clip?.EndWarning is { } fault)
        {
            throw new InvalidInputException(fault);
        }

        if (frame < _wanted)
        {
            Warn($"input.frames is {_wanted}, but the input has only {frame}");
        }
    }

    public void Dispose() => _clip?.Dispose();

    private static void Warn(string notice) => Log.ForContext("Stage", "input").Warning("{Notice:l}", notice);

    private double DueMs(int frame) => 1000.0 * frame * Rate.Seconds / Rate.Frames;
}
