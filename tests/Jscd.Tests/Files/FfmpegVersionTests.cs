using Jscd.Imaging.Video;
using Jscd.Imaging.Video.Ffmpeg;
using Jscd.Tests.Support;
using Jscd.Tests.Video;

namespace Jscd.Tests.Files;

/// <summary>The habits of ffmpeg's versions, and its own faults. Scripts stand in for the versions that are not installed.</summary>
public class FfmpegVersionTests : Scratch
{
    private const string TwoFrames = "-f lavfi -i testsrc=size=32x32 -frames:v 2";

    [SkippableTheory]
    [InlineData("fps_mode", "vsync")]
    [InlineData("vsync", "fps_mode")]
    public void A_version_needs_only_one_of_the_two_options(string lacking, string known)
    {
        string installed = Needs.Run("ffmpeg", "-h", "long").Contains("-fps_mode") ? "fps_mode" : "vsync";
        string program = StandIn(
            $"""
            for word; do
              shift
              case $word in
                -{lacking}) echo "[error] Unrecognized option '{lacking}'." >&2; exit 1;;
                -{known}) word=-{installed};;
              esac
              set -- "$@" "$word"
            done
            exec ffmpeg "$@"
            """
        );
        using var source = new FfmpegSource(Needs.Ffmpeg($"{TwoFrames} -c:v mpeg4", PathOf("a.mp4")), _ => { }, program);
        Assert.Equal((2, null), (source.ReadAll().Count, source.EndWarning));
    }

    [SkippableTheory]
    [InlineData("echo 'libavcodec.so.59: cannot open shared object file' >&2; exit 127", "libavcodec.so.59")]
    [InlineData("echo \"[error] No such filter: 'showinfo'\" >&2; exit 1", "No such filter")]
    [InlineData("echo '[error] Invalid data' >&2; exit 139", "Invalid data")]
    [InlineData("exit 0", "no frame")]
    public void A_broken_ffmpeg_does_not_put_the_blame_on_the_file(string script, string cause)
    {
        string program = StandIn(script);
        string message = Assert.Throws<IOException>(() => new FfmpegSource("clip.mp4", Assert.Fail, program)).Message;
        Assert.Matches($"^the installed ffmpeg failed .*{cause}", message);
        Assert.DoesNotContain("clip.mp4", message);
    }

    [SkippableFact]
    public void Deep_frames_of_odd_width_are_whole()
    {
        string clip = Needs.Shared("faults/odd10.webm");
        Needs.Run("ffmpeg", "-i", clip, "-f", "rawvideo", PathOf("raw"));
        using var source = FrameSource.Open(clip, _ => { });
        var frames = source.ReadAll();
        Assert.Equal((3, 75, 10), (frames.Count, source.Format.Width, source.Format.BitDepth));
        Assert.Equal(
            File.ReadAllBytes(PathOf("raw")).Chunk(2).Select(bytes => (ushort)(bytes[0] + (bytes[1] << 8))),
            frames.SelectMany(frame => Enumerable.Range(0, 3).SelectMany(channel => frame.GetPlane(channel).ToArray()))
        );
    }

    [SkippableTheory]
    [InlineData("a%d.webp", "-frames:v 1", 1)]
    [InlineData("a%d.tga", "-frames:v 1", 1)]
    [InlineData("a%03d.mkv", "-c:v ffv1", 2)]
    public void A_name_is_not_taken_for_a_pattern(string name, string options, int frames)
    {
        File.Move(Needs.Ffmpeg($"{TwoFrames} {options}", PathOf($"plain{Path.GetExtension(name)}")), PathOf(name));
        using var source = FrameSource.Open(PathOf(name), _ => { });
        Assert.Equal(frames, source.ReadAll().Count);
    }

    [Fact]
    public void An_animations_cover_picture_is_passed_over()
    {
        var log = new FfmpegLog();
        log.Add("[info] Input #0, mov,mp4,m4a,3gp,3g2,mj2, from 'file:a.avif':");
        log.Add("[info]   Stream #0:0[0x1]: Video: av1 (Main), yuv420p(tv), 32x32, 1 fps, 1 tbr, 1 tbn (default)");
        log.Add("[info]   Stream #0:1[0x1](und): Video: av1 (Main), yuv420p(tv), 32x32, 10 fps, 10 tbr, 10240 tbn (default)");
        Assert.Equal((2, 1), (log.VideoStreams, log.FirstMovingStream));
    }

    private string StandIn(string script)
    {
        Skip.If(OperatingSystem.IsWindows(), "the stand-ins are shell scripts");
        string path = Write("stand-in", $"#!/bin/sh\n{script}\n");
        Needs.Run("chmod", "+x", path);
        return path;
    }
}
