using System.Text;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Tests.Support;

namespace Jscd.Tests.Video;

public class Y4mTests : Scratch
{
    private const string Header = "YUV4MPEG2 W2 H2 F25:1\n";
    private const string Frame = "FRAME\nabcdef";

    [Theory]
    [InlineData("", 17, "3 x 3 8-bit YCbCr 4:2:0")]
    [InlineData(" C420", 17, "3 x 3 8-bit YCbCr 4:2:0")]
    [InlineData(" Ip A128:117 C420jpeg XYSCSS=420JPEG XCOLORRANGE=FULL", 17, "3 x 3 8-bit full-range YCbCr 4:2:0")]
    [InlineData(" C420mpeg2 XCOLORRANGE=LIMITED", 17, "3 x 3 8-bit YCbCr 4:2:0")]
    [InlineData(" It C420paldv", 17, "3 x 3 8-bit YCbCr 4:2:0")]
    [InlineData(" C422", 21, "3 x 3 8-bit YCbCr 4:2:2")]
    [InlineData(" XYSCSS=444", 27, "3 x 3 8-bit YCbCr 4:4:4")]
    [InlineData(" Cmono", 9, "3 x 3 8-bit grey")]
    [InlineData(" Cmono16", 18, "3 x 3 16-bit grey")]
    [InlineData(" C422p16", 42, "3 x 3 16-bit YCbCr 4:2:2")]
    public void A_clip_that_is_read_and_written_keeps_every_byte(string fields, int frameBytes, string format)
    {
        var random = new Random(1);
        byte[] samples = [.. Enumerable.Range(0, 2 * frameBytes).Select(_ => (byte)random.Next())];
        byte[] clip =
        [
            .. Clips.Bytes($"YUV4MPEG2 W3 H3 F30000:1001{fields}\n"),
            .. samples.Chunk(frameBytes).SelectMany(frame => Clips.Bytes("FRAME\n").Concat(frame)),
        ];
        using FrameSource source = Clips.OpenPiped(clip);
        Assert.Equal((format, new FrameRate(30000, 1001), null), ($"{source.Format}", source.FramesPerSecond, source.Count));
        Assert.Equal(clip, Clips.ToY4m(source.ReadAll(), source.Header));
        Assert.Null(source.EndWarning);
    }

    [Fact]
    public void Other_fields_are_passed_over_and_interlacing_is_told()
    {
        List<string> notices = [];
        byte[] clip = Clips.Bytes($"YUV4MPEG2 H2 XLENGTH=9 W2 Im F0:0 Zz\nFRAME Itpp Xlonger=than-a-frame\nABCDEF{Frame}");
        using var source = FrameSource.Open("-", notices.Add, new MemoryStream(clip));
        Assert.Equal((2, null, false), (source.Count, source.FramesPerSecond, source.IsStill));
        Assert.Contains("interlaced", Assert.Single(notices));
        Assert.Equal(
            $"YUV4MPEG2 W2 H2 F15:2 I?\nFRAME\nABCDEF{Frame}",
            Encoding.Latin1.GetString(Clips.ToY4m(source.ReadAll(), source.Header, FrameRate.Of(7.5)))
        );
    }

    [Fact]
    public void A_cut_anywhere_keeps_the_whole_frames_before_it()
    {
        for (int kept = 0; kept < Frame.Length; kept++)
        {
            using FrameSource source = Clips.Open(Clips.Bytes(Header + Frame + Frame + Frame[..kept]));
            Assert.Equal((2, 2, null), (source.Count, source.ReadAll().Count, source.Read()));
            Assert.Equal(kept == 0 ? null : "standard input: the input is cut off in frame 2, which is left out", source.EndWarning);
        }
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("RIFF\0\0\0\0AVI ", "-f yuv4mpegpipe")]
    [InlineData("YUV4MPEG2 W2 H2", "header is cut short")]
    [InlineData("YUV4MPEG2 W2 H2\r\n", "CR LF")]
    [InlineData("YUV4MPEG2 W2\n", "no height")]
    [InlineData("YUV4MPEG2 W2 W4 H2\n", "two W fields")]
    [InlineData("YUV4MPEG2 W-2 H2\n", "width is not a whole number")]
    [InlineData("YUV4MPEG2 W2 H2 F25\n", "not a ratio")]
    [InlineData("YUV4MPEG2 W2000000000 H2000000000\n", "from 1 to 67108864 pixels")]
    [InlineData("YUV4MPEG2 W2 H2 C411\n", "'411' is not supported")]
    [InlineData("YUV4MPEG2 W2 H2 C444alpha\n", "'444alpha' is not supported")]
    [InlineData("YUV4MPEG2 W1 H1 Cmono10\nFRAME\n\0\u0004", "frame 0 is damaged: a sample is 1024")]
    [InlineData(Header, "before its first frame is whole")]
    [InlineData(Header + "FRAME\nabc", "before its first frame is whole")]
    [InlineData(Header + Frame + Frame + "g" + Frame, "frame 2 is damaged")]
    [InlineData(Header + Frame + "FRAMES\nabcdef", "frame 1 is damaged")]
    public void Bad_input_is_refused_with_its_cause(string clip, string cause)
    {
        foreach (Func<byte[], FrameSource> open in new[] { Clips.Open, Clips.OpenPiped })
        {
            Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => open(Clips.Bytes(clip)).ReadAll()).Message);
        }
    }

    [Fact]
    public void Random_damage_is_refused_in_one_line_or_leaves_the_frames_in_step()
    {
        var random = new Random(7);
        byte[] clip = Clips.ToY4m([.. Enumerable.Repeat(Clips.Frame(5, 3, Chroma.YCbCr420), 4)]);
        int refused = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            int at = random.Next(clip.Length);
            byte[] damaged = [.. clip[..at], .. new[] { (byte)random.Next() }[..random.Next(2)], .. clip[(at + random.Next(2))..]];
            try
            {
                using FrameSource source = Clips.Open(damaged);
                List<Picture> frames = source.ReadAll();
                Assert.Equal((source.EndWarning is null ? 4 : 3, source.Count), (frames.Count, frames.Count));
                Assert.InRange(frames.Count(frame => !clip.AsSpan().EndsWith(Clips.SampleBytes(frame))), 0, 1);
            }
            catch (InvalidInputException error)
            {
                Assert.Matches(@"^standard input: \P{Cc}+$", error.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 500, 1500);
    }

    [Fact]
    public void Grey_is_written_as_mono_and_RGB_as_444_of_limited_range()
    {
        Assert.Equal(
            "YUV4MPEG2 W2 H1 F25:1 Ip A1:1 Cmono XCOLORRANGE=FULL\nFRAME\n\0\u00FF",
            Encoding.Latin1.GetString(Clips.ToY4m([Picture.FromInterleaved(2, 1, 1, 1, [0, 1])]))
        );

        // Black, white and red.
        using FrameSource source = Clips.Open(Clips.ToY4m([Picture.FromInterleaved(3, 1, 3, 8, [0, 0, 0, 255, 255, 255, 255, 0, 0])]));
        Assert.Equal(new PictureFormat(3, 1, 3, 8, Chroma.YCbCr444), source.Format);
        Assert.Equal([16, 235, 81, 128, 128, 90, 128, 128, 240], Clips.SampleBytes(source.Read()!));
    }

    [Theory]
    [InlineData(25, 1)]
    [InlineData(30000, 1001)]
    [InlineData(2997, 100)]
    [InlineData(1, 3)]
    [InlineData(1, 1000)]
    public void A_rate_becomes_its_ratio_again(int frames, int seconds) =>
        Assert.Equal(new FrameRate(frames, seconds), FrameRate.Of((double)frames / seconds));

    [SkippableFact]
    public async Task A_frame_on_a_named_pipe_is_given_before_the_next_is_written()
    {
        Skip.If(OperatingSystem.IsWindows());
        Needs.Run("mkfifo", PathOf("pipe"));
        Task<FrameSource> opening = Task.Run(() => FrameSource.Open(PathOf("pipe"), Assert.Fail));
        using var pipe = new FileStream(PathOf("pipe"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        Picture frame = Clips.Frame(9, 7, Chroma.YCbCr420);
        new Y4mWriter(pipe, frame.Format).Write(frame);
        using FrameSource source = await opening.WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(0, Pictures.PeakDifference(frame, (await Task.Run(source.Read).WaitAsync(TimeSpan.FromMinutes(1)))!));
        pipe.Close();
        Assert.Equal((null, null, null), (source.Count, source.Read(), source.EndWarning));
    }

    [SkippableFact]
    public void The_bus_clip_has_38_frames_and_is_written_as_it_was()
    {
        string path = Needs.Shared("video/bus_qcif_7.5fps.y4m");
        using var source = FrameSource.Open(path, Assert.Fail);
        Assert.Equal((38, new FrameRate(15, 2)), (source.Count, source.FramesPerSecond));
        Assert.True(File.ReadAllBytes(path).AsSpan().SequenceEqual(Clips.ToY4m(source.ReadAll(), source.Header)));
    }
}
