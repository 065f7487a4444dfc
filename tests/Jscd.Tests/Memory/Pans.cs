using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Tests.Support;
using Jscd.Tests.Video;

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
        File.WriteAllBytes(path, Clips.ToY4m([.. frames]));
        return path;
    }

    public static string Write(string path, int frames) => Write(path, Enumerable.Range(0, frames).Select(Frame));
}
