using Jscd.Core;

namespace Jscd.Imaging;

/// <summary>The shape of a picture. Making one checks the limits, so readers do that before they allocate.</summary>
internal sealed record PictureFormat
{
    public const int MaxPixels = 1 << 26;

    public PictureFormat(long width, long height, int channels, int bitDepth)
    {
        if (width is < 1 or > MaxPixels || height is < 1 or > MaxPixels || width * height > MaxPixels)
        {
            throw new InvalidInputException($"a picture must have from 1 to {MaxPixels} pixels, not {width} x {height}");
        }

        if (channels is not (1 or 3))
        {
            throw new InvalidInputException($"a picture must have 1 or 3 channels, not {channels}");
        }

        if (bitDepth is < 1 or > 16)
        {
            throw new InvalidInputException($"a picture must have from 1 to 16 bits a sample, not {bitDepth}");
        }

        (Width, Height, Channels, BitDepth) = ((int)width, (int)height, channels, bitDepth);
    }

    public int Width { get; }

    public int Height { get; }

    public int Channels { get; }

    public int BitDepth { get; }

    public int Pixels => Width * Height;

    public int MaxValue => (1 << BitDepth) - 1;

    public int MidValue => 1 << (BitDepth - 1);

    public ushort[][] NewPlanes() => [.. Enumerable.Range(0, Channels).Select(_ => new ushort[Pixels])];

    public override string ToString() => $"{Width} x {Height} {BitDepth}-bit {(Channels == 1 ? "grey" : "colour")}";
}
