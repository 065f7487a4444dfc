using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Imaging;

/// <summary>How close one picture is to another of the same format.</summary>
public static class PictureQuality
{
    /// <summary>The PSNR given to identical pictures, and the most that any pair gets, so that means stay finite.</summary>
    public const double MaxPsnrDb = 100;

    /// <summary>Peak signal-to-noise ratio, from the mean squared error over the samples of all channels.</summary>
    public static double PsnrDb(Picture original, Picture received)
    {
        RequireSameFormat(original, received);
        double squaredError = 0;
        for (int channel = 0; channel < original.Channels; channel++)
        {
            squaredError += SquaredError(original.GetPlane(channel), received.GetPlane(channel));
        }

        double peak = original.Format.MaxValue;
        return Math.Min(MaxPsnrDb, 10 * Math.Log10(peak * peak * original.Format.Pixels * SamplesPerPixel(original) / squaredError));
    }

    /// <summary>Structural similarity with an 11 x 11 Gaussian window, as the mean over the channels, weighted by their samples.</summary>
    public static double Ssim(Picture original, Picture received)
    {
        RequireSameFormat(original, received);
        double sum = 0;
        for (int channel = 0; channel < original.Channels; channel++)
        {
            PictureFormat plane = original.Format.PlaneFormat(channel);
            double weight = (double)plane.Pixels / original.Format.Pixels;
            sum += weight * new StructuralSimilarity(plane).Mean(original.GetPlane(channel), received.GetPlane(channel));
        }

        return sum / SamplesPerPixel(original);
    }

    private static double SamplesPerPixel(Picture picture) => (double)picture.Format.Samples / picture.Format.Pixels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong SquaredError(ReadOnlySpan<ushort> left, ReadOnlySpan<ushort> right)
    {
        Vector<ulong> sums = Vector<ulong>.Zero;
        int i = 0;
        for (; i <= left.Length - Vector<ushort>.Count; i += Vector<ushort>.Count)
        {
            Vector<ushort> a = new(left[i..]),
                b = new(right[i..]);
            Vector.Widen(Vector.Max(a, b) - Vector.Min(a, b), out Vector<uint> low, out Vector<uint> high);
            (low, high) = (low * low, high * high);
            sums += Vector.WidenLower(low) + Vector.WidenUpper(low) + Vector.WidenLower(high) + Vector.WidenUpper(high);
        }

        ulong sum = Vector.Sum(sums);
        for (; i < left.Length; i++)
        {
            long difference = left[i] - right[i];
            sum += (ulong)(difference * difference);
        }

        return sum;
    }

    private static void RequireSameFormat(Picture original, Picture received)
    {
        if (original.Format != received.Format)
        {
            throw new ArgumentException($"Cannot compare a {original.Format} picture with a {received.Format} one.", nameof(received));
        }
    }
}
