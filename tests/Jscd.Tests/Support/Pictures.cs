using Jscd.Imaging;
using Jscd.Scenarios;

namespace Jscd.Tests.Support;

internal static class Pictures
{
    public static Picture Camera { get; } = BuiltIn.Picture();

    /// <summary>Large enough for a dozen codewords, and quick.</summary>
    public static Picture Small { get; } = Crop(Camera, 160, 80, 192, 192);

    public static Picture Sample(string name) => PictureFile.Read(Path.Combine(Needs.ProjectRoot, "samples", "images", name));

    public static Picture Crop(Picture picture, int left, int top, int width, int height) =>
        Make(width, height, picture.Channels, picture.BitDepth, (x, y, channel) =>
            picture.GetPlane(channel)[((top + y) * picture.Width) + left + x]
        );

    public static Picture Noise(int width, int height, int channels, int bitDepth, int seed)
    {
        var random = new Random(seed);
        return Make(width, height, channels, bitDepth, (_, _, _) => random.Next(1 << bitDepth));
    }

    public static Picture Make(int width, int height, int channels, int bitDepth, Func<int, int, int, int> sample) =>
        Picture.FromInterleaved(
            width,
            height,
            channels,
            bitDepth,
            [
                .. Enumerable
                    .Range(0, width * height * channels)
                    .Select(i => (ushort)sample(i / channels % width, i / channels / width, i % channels)),
            ]
        );

    public static int PeakDifference(Picture left, Picture right)
    {
        Assert.Equal(left.Format, right.Format);
        return Enumerable
            .Range(0, left.Channels)
            .Max(channel => left.GetPlane(channel).ToArray().Zip(right.GetPlane(channel).ToArray(), (a, b) => Math.Abs(a - b)).Max());
    }
}
