using System.Numerics.Tensors;
using Jscd.Core;

namespace Jscd.Imaging;

/// <summary>An immutable grey or RGB picture of unsigned samples, held as one plane per channel.</summary>
/// <remarks>Inside the libraries, a frame of video may be in YCbCr, with smaller chroma planes.</remarks>
public sealed class Picture
{
    private readonly ushort[][] _planes;

    /// <summary>Takes the planes as they are: the caller gives them up.</summary>
    internal Picture(PictureFormat format, ushort[][] planes)
    {
        Format = format;
        _planes = planes;
    }

    /// <summary>Pixels in a row.</summary>
    public int Width => Format.Width;

    /// <summary>Rows.</summary>
    public int Height => Format.Height;

    /// <summary>1 for grey, or 3 for red, green and blue.</summary>
    public int Channels => Format.Channels;

    /// <summary>Bits in a sample, from 1 to 16.</summary>
    public int BitDepth => Format.BitDepth;

    internal PictureFormat Format { get; }

    /// <summary>Copies samples that are given row by row, with the channels of a pixel side by side.</summary>
    /// <exception cref="InvalidInputException">The size is out of range, or the samples do not fit it.</exception>
    public static Picture FromInterleaved(int width, int height, int channels, int bitDepth, ReadOnlySpan<ushort> samples)
    {
        var format = new PictureFormat(width, height, channels, bitDepth);
        if (samples.Length != format.Pixels * channels || TensorPrimitives.Max(samples) > format.MaxValue)
        {
            throw new InvalidInputException($"the samples do not make a {format} picture");
        }

        ushort[][] planes = format.NewPlanes();
        for (int channel = 0; channel < channels; channel++)
        {
            ushort[] plane = planes[channel];
            for (int pixel = 0; pixel < plane.Length; pixel++)
            {
                plane[pixel] = samples[(pixel * channels) + channel];
            }
        }

        return new Picture(format, planes);
    }

    /// <summary>One channel's samples, row by row.</summary>
    public ReadOnlySpan<ushort> GetPlane(int channel) => _planes[channel];

    internal static Picture MidGrey(PictureFormat format)
    {
        ushort[][] planes = format.NewPlanes();
        foreach (ushort[] plane in planes)
        {
            Array.Fill(plane, (ushort)format.MidValue);
        }

        return new Picture(format, planes);
    }

    internal bool HasSamplesOf(Picture other) =>
        other == this
        || (other.Format == Format && Enumerable.Range(0, Channels).All(each => GetPlane(each).SequenceEqual(other.GetPlane(each))));

    /// <summary>The same samples under another format, since a codestream tells neither YCbCr 4:4:4 from RGB, nor the range.</summary>
    /// <returns>Null unless the planes have the same number, sizes and depth.</returns>
    internal Picture? As(PictureFormat format) =>
        format == Format ? this
        : format.HasPlanesOf(Format) ? new Picture(format, _planes)
        : null;

    /// <summary>A grey picture as RGB. One that has colour stays as it is.</summary>
    internal Picture WithThreeChannels() =>
        Channels == 3 ? this : new Picture(new PictureFormat(Width, Height, 3, BitDepth), [_planes[0], _planes[0], _planes[0]]);

    /// <summary>The same picture with one channel, if all three are equal.</summary>
    internal Picture WithGreyAsOneChannel() =>
        Channels == 3 && !Format.IsYCbCr && GetPlane(0).SequenceEqual(GetPlane(1)) && GetPlane(0).SequenceEqual(GetPlane(2))
            ? new Picture(new PictureFormat(Width, Height, 1, BitDepth), [_planes[0]])
            : this;
}
