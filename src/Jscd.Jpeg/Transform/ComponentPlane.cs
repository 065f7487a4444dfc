using System.Numerics.Tensors;
using Jscd.Imaging;
using Jscd.Jpeg.Scan;

namespace Jscd.Jpeg.Transform;

/// <summary>One component's samples at its own resolution, padded to whole MCUs.</summary>
/// <remarks>Its pixels are those of the picture's own plane, so a picture that is in YCbCr already is never resampled.</remarks>
internal sealed class ComponentPlane
{
    private readonly float[] _samples;
    private readonly PictureFormat _format;
    private readonly int _pixelsAcross;
    private readonly int _pixelsDown;

    /// <summary>A plane of mid-grey.</summary>
    public ComponentPlane(ScanLayout layout, int component)
    {
        (int across, int down) = layout.Components[component];
        (Columns, Rows, _format) = (layout.McusAcross * across, layout.McusDown * down, layout.Format.PlaneFormat(component));
        (int Across, int Down) native = layout.Format.Subsampling(component);
        (_pixelsAcross, _pixelsDown) = (layout.Finest.Across / across / native.Across, layout.Finest.Down / down / native.Down);
        _samples = new float[Columns * Rows * Dct.Area];
    }

    /// <summary>Of blocks.</summary>
    public int Columns { get; }

    /// <summary>Of blocks.</summary>
    public int Rows { get; }

    private int Width => Columns * Dct.Side;

    public ref float this[int x, int y] => ref _samples[(y * Width) + x];

    public static ComponentPlane[] AllOf(ScanLayout layout) =>
        [.. layout.Components.Select((_, number) => new ComponentPlane(layout, number))];

    public void GetBlock(BlockPlace place, Span<float> block)
    {
        for (int y = 0; y < Dct.Side; y++)
        {
            BlockRow(place, y).CopyTo(block[(y * Dct.Side)..]);
        }
    }

    public void SetBlock(BlockPlace place, Span<float> block)
    {
        TensorPrimitives.Clamp(block, ColourSpace.Least, ColourSpace.Most, block);
        for (int y = 0; y < Dct.Side; y++)
        {
            block.Slice(y * Dct.Side, Dct.Side).CopyTo(BlockRow(place, y));
        }
    }

    /// <summary>Makes each sample the mean of its pixels. The picture's last row and column fill the padding.</summary>
    public void Reduce(float[] pixels)
    {
        float[] sums = new float[Width * _pixelsAcross];
        for (int y = 0; y < Rows * Dct.Side; y++)
        {
            Span<float> inside = sums.AsSpan(0, _format.Width),
                row = _samples.AsSpan(y * Width, Width);
            inside.Clear();
            for (int line = y * _pixelsDown; line < (y + 1) * _pixelsDown; line++)
            {
                TensorPrimitives.Add(inside, pixels.AsSpan(Math.Min(line, _format.Height - 1) * inside.Length, inside.Length), inside);
            }

            sums.AsSpan(inside.Length).Fill(inside[^1]);
            for (int x = 0, pixel = 0; x < row.Length; x++)
            {
                for (int i = 0; i < _pixelsAcross; i++)
                {
                    row[x] += sums[pixel++];
                }
            }
        }

        TensorPrimitives.Divide(_samples, _pixelsAcross * _pixelsDown, _samples);
    }

    /// <summary>A value for every pixel, by bilinear interpolation between the centres of the samples.</summary>
    public float[] Expand()
    {
        float[] pixels = new float[_format.Pixels],
            line = new float[Width];
        (int Before, int After, float Share)[] columns =
        [
            .. Enumerable.Range(0, _format.Width).Select(x => Between(x, _pixelsAcross, _format.Width)),
        ];
        for (int y = 0; y < _format.Height; y++)
        {
            (int above, int below, float share) = Between(y, _pixelsDown, _format.Height);
            TensorPrimitives.Subtract(_samples.AsSpan(below * Width, Width), _samples.AsSpan(above * Width, Width), line);
            TensorPrimitives.Multiply(line, share, line);
            TensorPrimitives.Add(line, _samples.AsSpan(above * Width, Width), line);
            Span<float> row = pixels.AsSpan(y * _format.Width, _format.Width);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = line[columns[x].Before] + (columns[x].Share * (line[columns[x].After] - line[columns[x].Before]));
            }
        }

        return pixels;
    }

    // The samples on either side of a pixel's centre, and the second one's share.
    private static (int Before, int After, float Share) Between(int pixel, int pixelsPerSample, int pixels)
    {
        (int before, int rest) = Math.DivRem(Math.Max(0, (2 * pixel) + 1 - pixelsPerSample), 2 * pixelsPerSample);
        return (before, Math.Min(before + 1, (pixels - 1) / pixelsPerSample), rest / (2f * pixelsPerSample));
    }

    private Span<float> BlockRow(BlockPlace place, int y) =>
        _samples.AsSpan((((place.Row * Dct.Side) + y) * Width) + (place.Column * Dct.Side), Dct.Side);
}
