using System.Text;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Tests.Support;

namespace Jscd.Tests.Video;

internal static class Clips
{
    private static readonly Picture Photo = Pictures.Sample("astronaut.png");

    public static Picture Rgb(int width, int height) => Pictures.Crop(Photo, 120, 40, width, height);

    /// <summary>A part of a photograph, with its chroma thinned out.</summary>
    public static Picture Frame(int width, int height, Chroma chroma)
    {
        Picture full = Bt601.Convert(Rgb(width, height), new PictureFormat(width, height, 3, 8, Chroma.YCbCr444));
        var format = new PictureFormat(width, height, 3, 8, chroma);
        ushort[] Plane(int channel)
        {
            (int across, int down) = format.Subsampling(channel);
            return [.. full.GetPlane(channel).ToArray().Where((_, i) => i % width % across == 0 && i / width % down == 0)];
        }

        return new Picture(format, [Plane(0), Plane(1), Plane(2)]);
    }

    public static byte[] SampleBytes(Picture picture) =>
        [.. Enumerable.Range(0, picture.Channels).SelectMany(channel => picture.GetPlane(channel).ToArray()).Select(each => (byte)each)];

    public static byte[] ToY4m(IReadOnlyList<Picture> frames, Y4mHeader? source = null, FrameRate? rate = null)
    {
        using var output = new MemoryStream();
        var writer = new Y4mWriter(output, frames[0].Format, source, rate);
        frames.ToList().ForEach(writer.Write);
        return output.ToArray();
    }

    public static FrameSource Open(byte[] clip) => FrameSource.Open("-", _ => { }, new MemoryStream(clip));

    /// <summary>As from a pipe, which cannot seek and gives a few bytes at a time.</summary>
    public static FrameSource OpenPiped(byte[] clip) => FrameSource.Open("-", _ => { }, new Trickle(clip));

    public static byte[] Bytes(string text) => Encoding.Latin1.GetBytes(text);

    public static List<Picture> ReadAll(this FrameSource source)
    {
        List<Picture> frames = [];
        while (source.Read() is { } frame)
        {
            frames.Add(frame);
        }

        return frames;
    }

    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override int Read(Span<byte> buffer) => base.Read(buffer[..Math.Min(buffer.Length, 7)]);
    }
}
