using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Jscd.Imaging;

/// <summary>Converts between RGB and the Y, Cb and Cr of ITU-R BT.601. It serves outputs only: no score goes through it.</summary>
internal static class Bt601
{
    private static readonly float[][] YCbCrFromRgb =
    [
        [0.299f, 0.587f, 0.114f],
        [-0.168736f, -0.331264f, 0.5f],
        [0.5f, -0.418688f, -0.081312f],
    ];
    private static readonly float[][] RgbFromYCbCr =
    [
        [1, 0, 1.402f],
        [1, -0.344136f, -0.714136f],
        [1, 1.772f, 0],
    ];

    /// <summary>Each chroma sample colours all the pixels that it covers. A grey or RGB picture stays as it is.</summary>
    public static Picture ToRgb(Picture picture) =>
        picture.Format.IsYCbCr ? Convert(picture, new PictureFormat(picture.Width, picture.Height, 3, picture.BitDepth)) : picture;

    /// <summary>Takes grey to grey, RGB to YCbCr 4:4:4, or YCbCr to RGB, at the same size and any depth.</summary>
    public static Picture Convert(Picture picture, PictureFormat target)
    {
        float[][] matrix =
            picture.Channels == 1 ? [[1]]
            : target.IsYCbCr ? YCbCrFromRgb
            : RgbFromYCbCr;
        int width = picture.Width;
        ushort[][] planes = target.NewPlanes();
        int[] planeWidths = [.. Enumerable.Range(0, planes.Length).Select(channel => picture.Format.PlaneFormat(channel).Width)];
        float[][] rows = [.. planes.Select(_ => new float[width])];
        float[] mixed = new float[width],
            term = new float[width];
        uint[] pairs = new uint[(width + 1) / 2];
        for (int y = 0; y < picture.Height; y++)
        {
            for (int channel = 0; channel < planes.Length; channel++)
            {
                (int across, int down) = picture.Format.Subsampling(channel);
                ReadOnlySpan<ushort> row = picture.GetPlane(channel).Slice(y / down * planeWidths[channel], planeWidths[channel]);
                Normalise(across == 1 ? row : Doubled(row, pairs)[..width], Levels(picture.Format, channel), rows[channel]);
            }

            for (int channel = 0; channel < planes.Length; channel++)
            {
                (float zero, float unit) = Levels(target, channel);
                Array.Fill(mixed, zero);
                for (int from = 0; from < rows.Length; from++)
                {
                    TensorPrimitives.Multiply(rows[from], unit * matrix[channel][from], term);
                    TensorPrimitives.Add(mixed, term, mixed);
                }

                TensorPrimitives.Clamp<float>(mixed, 0, target.MaxValue, mixed);
                TensorPrimitives.Round<float>(mixed, mixed);
                TensorPrimitives.ConvertSaturating<float, ushort>(mixed, planes[channel].AsSpan(y * width, width));
            }
        }

        return new Picture(target, planes);
    }

    // The sample that stands for black, or for no colour, and the steps that the channel's whole range takes.
    private static (float Zero, float Unit) Levels(PictureFormat format, int channel)
    {
        float scale = format.MidValue / 128f;
        return format.IsYCbCr && channel > 0 ? (format.MidValue, format.IsFullRange ? format.MaxValue : 224 * scale)
            : format.IsFullRange ? (0, format.MaxValue)
            : (16 * scale, 219 * scale);
    }

    private static void Normalise(ReadOnlySpan<ushort> samples, (float Zero, float Unit) levels, Span<float> row)
    {
        TensorPrimitives.ConvertTruncating(samples, row);
        TensorPrimitives.Subtract(row, levels.Zero, row);
        TensorPrimitives.Divide(row, levels.Unit, row);
    }

    // Each sample fills both halves of a 32-bit word.
    private static ReadOnlySpan<ushort> Doubled(ReadOnlySpan<ushort> samples, Span<uint> pairs)
    {
        TensorPrimitives.ConvertTruncating(samples, pairs);
        TensorPrimitives.Multiply(pairs, 0x0001_0001u, pairs);
        return MemoryMarshal.Cast<uint, ushort>(pairs);
    }
}
