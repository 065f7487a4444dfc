using Jscd.Core;

namespace Jscd.Imaging;

/// <summary>How a picture in Y, Cb and Cr samples its two chroma planes.</summary>
internal enum Chroma
{
    /// <summary>The picture is grey or RGB.</summary>
    None,

    /// <summary>At every pixel.</summary>
    YCbCr444,

    /// <summary>At half the width.</summary>
    YCbCr422,

    /// <summary>At half the width and half the height.</summary>
    YCbCr420,
}

/// <summary>The shape of a picture. Making one checks the limits, so readers do that before they allocate.</summary>
internal sealed record PictureFormat
{
    public const int MaxPixels = 1 << 26;

    public PictureFormat(long width, long height, int channels, int bitDepth, Chroma chroma = Chroma.None, bool isFullRange = false)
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

        if (!Enum.IsDefined(chroma) || (chroma != Chroma.None && channels != 3))
        {
            throw new InvalidInputException($"a picture of {channels} channels cannot have the chroma {chroma}");
        }

        (Width, Height, Channels, BitDepth) = ((int)width, (int)height, channels, bitDepth);
        (Chroma, IsFullRange) = (chroma, isFullRange || chroma == Chroma.None);
    }

    public int Width { get; }

    public int Height { get; }

    public int Channels { get; }

    public int BitDepth { get; }

    public Chroma Chroma { get; }

    /// <summary>Whether black and white are the ends of the range, and not video's 16 and 235. True for grey and RGB.</summary>
    public bool IsFullRange { get; }

    public bool IsYCbCr => Chroma != Chroma.None;

    public bool IsSubsampled => Chroma is Chroma.YCbCr422 or Chroma.YCbCr420;

    /// <summary>The samples of the first plane, which is the luma if there is chroma.</summary>
    public int Pixels => Width * Height;

    /// <summary>Of all planes together.</summary>
    public int Samples => Pixels + ((Channels - 1) * PlaneFormat(1).Pixels);

    public int MaxValue => (1 << BitDepth) - 1;

    public int MidValue => 1 << (BitDepth - 1);

    /// <summary>The pixels across and down that one sample of a channel covers.</summary>
    public (int Across, int Down) Subsampling(int channel) =>
        channel == 0 ? (1, 1) : (IsSubsampled ? 2 : 1, Chroma == Chroma.YCbCr420 ? 2 : 1);

    /// <summary>One channel as a grey picture of its own size. Half of an odd length is rounded up.</summary>
    public PictureFormat PlaneFormat(int channel)
    {
        (int across, int down) = Subsampling(channel);
        return new PictureFormat((Width + across - 1) / across, (Height + down - 1) / down, 1, BitDepth);
    }

    /// <summary>Whether the planes have the same number, sizes and depth, whatever their colours mean.</summary>
    public bool HasPlanesOf(PictureFormat other) =>
        other.Channels == Channels && Enumerable.Range(0, Channels).All(each => other.PlaneFormat(each) == PlaneFormat(each));

    public ushort[][] NewPlanes() => [.. Enumerable.Range(0, Channels).Select(channel => new ushort[PlaneFormat(channel).Pixels])];

    /// <summary>Planes that hold anything, for a caller that writes every sample.</summary>
    public ushort[][] PlanesToFill() =>
        [.. Enumerable.Range(0, Channels).Select(channel => GC.AllocateUninitializedArray<ushort>(PlaneFormat(channel).Pixels))];

    public override string ToString() => $"{Width} x {Height} {BitDepth}-bit {DescribeColour()}";

    private string DescribeColour() =>
        (IsYCbCr && IsFullRange ? "full-range " : "")
        + Chroma switch
        {
            Chroma.YCbCr444 => "YCbCr 4:4:4",
            Chroma.YCbCr422 => "YCbCr 4:2:2",
            Chroma.YCbCr420 => "YCbCr 4:2:0",
            _ => Channels == 1 ? "grey" : "colour",
        };
}
