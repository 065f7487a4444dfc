using System.Numerics.Tensors;
using Jscd.Imaging;

namespace Jscd.Jpeg.Transform;

/// <summary>Between a picture's channels at any depth, and JFIF's Y, Cb and Cr on the 8-bit scale from -128 to 127.</summary>
/// <remarks>A picture that is in YCbCr already keeps its planes and its range.</remarks>
internal static class ColourSpace
{
    public const float Least = -128;
    public const float Most = 127;

    private static readonly float[][] FromRgb =
    [
        [0.299f, 0.587f, 0.114f],
        [-0.168736f, -0.331264f, 0.5f],
        [0.5f, -0.418688f, -0.081312f],
    ];
    private static readonly float[][] ToRgb =
    [
        [1, 0, 1.402f],
        [1, -0.344136f, -0.714136f],
        [1, 1.772f, 0],
    ];

    public static float[][] ToComponents(Picture picture)
    {
        float[][] channels = new float[picture.Channels][];
        for (int channel = 0; channel < channels.Length; channel++)
        {
            float[] samples = channels[channel] = new float[picture.GetPlane(channel).Length];
            TensorPrimitives.ConvertTruncating<ushort, float>(picture.GetPlane(channel), samples);
            TensorPrimitives.Multiply(samples, (Most - Least) / picture.Format.MaxValue, samples);
            TensorPrimitives.Add(samples, Least, samples);
        }

        return picture.Format.IsYCbCr ? channels : Mix(FromRgb, channels);
    }

    /// <summary>It may overwrite the components.</summary>
    public static Picture ToPicture(PictureFormat format, float[][] components)
    {
        ushort[][] planes = format.NewPlanes();
        foreach ((int channel, float[] samples) in (format.IsYCbCr ? components : Mix(ToRgb, components)).Index())
        {
            TensorPrimitives.Clamp(samples, Least, Most, samples);
            TensorPrimitives.Subtract(samples, Least, samples);
            TensorPrimitives.Multiply(samples, format.MaxValue / (Most - Least), samples);
            TensorPrimitives.Round(samples, samples);
            TensorPrimitives.ConvertSaturating<float, ushort>(samples, planes[channel]);
        }

        return new Picture(format, planes);
    }

    private static float[][] Mix(float[][] matrix, float[][] planes)
    {
        if (planes.Length == 1)
        {
            return planes;
        }

        float[] term = new float[planes[0].Length];
        float[][] mixed = [.. matrix.Select(_ => new float[term.Length])];
        for (int to = 0; to < mixed.Length; to++)
        {
            for (int from = 0; from < planes.Length; from++)
            {
                TensorPrimitives.Multiply(planes[from], matrix[to][from], term);
                TensorPrimitives.Add(mixed[to], term, mixed[to]);
            }
        }

        return mixed;
    }
}
