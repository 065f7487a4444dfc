using Jscd.Actors.Measurement;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Scenarios.Input;
using Jscd.Tests.Support;

namespace Jscd.Tests.Video;

public class BuiltInClipTests : Scratch
{
    [Fact]
    public void It_is_three_seconds_that_play_back_and_forth_when_more_are_wanted()
    {
        Assert.Equal(75, Frames("").Length);
        var hashes = Frames("input.frames=160").Select(Meter.Hash).ToArray();
        Assert.Equal(160, hashes.Length);
        Assert.Equal(hashes[..74].Reverse(), hashes[75..149]);
        Assert.Equal(hashes[..12], hashes[148..]);
        Assert.True(hashes.Distinct().Count() > 60);
    }

    [SkippableFact]
    public void It_is_the_film_as_ffmpeg_scales_it()
    {
        var film = Needs.Shared("video/free/bunny.mp4");
        Needs.Run(
            "ffmpeg",
            "-nostdin",
            "-i",
            film,
            "-vf",
            "crop=1248:720,scale=416:240:flags=lanczos",
            "-frames:v",
            "75",
            PathOf("cut.y4m")
        );
        using var cut = FrameSource.Open(PathOf("cut.y4m"), _ => { });
        Assert.All(Frames(""), frame => Assert.InRange(PictureQuality.PsnrDb(cut.Read()!, frame), 39, 45));
    }

    private static Picture[] Frames(string settings)
    {
        using var input = new InputFrames(Defaults.With($"input.path=builtin-clip {settings}"));
        return [.. input.Frames().Select(frame => frame.Picture)];
    }
}
