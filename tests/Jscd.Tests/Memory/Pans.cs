using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Jpeg2000;
using Jscd.Tests.Support;

namespace Jscd.Tests.Memory;

/// <summary>Small clips of a picture that no model was trained on, seen through a window that moves.</summary>
internal static class Pans
{
    public const int Side = 128;

    public static Picture Frame(int frame) => Pictures.Crop(Pictures.Camera, 170 + (3 * frame), 90 + (2 * frame), Side, Side);

    /// <summary>As a receiver has it after a clean channel.</summary>
    public static Picture Decoded(int frame) => Jpeg2000Decoder.Decode(Jpeg2000Encoder.Encode(Frame(frame), new Jpeg2000Options())).Picture;

    /// <summary>From another part of the picture.</summary>
    public static Picture OtherScene(int frame) => Pictures.Crop(Pictures.Camera, 230 + (3 * frame), 340, Side, Side);

    public static string Write(string path, IEnumerable<Picture> frames)
    {
        Picture[] pictures = [.. frames];
        using FileStream file = File.Create(path);
        Array.ForEach(pictures, new Y4mWriter(file, pictures[0].Format, null, null).Write);
        return path;
    }

    public static string Write(string path, int frames) => Write(path, Enumerable.Range(0, frames).Select(Frame));
}
