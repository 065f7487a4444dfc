using System.Numerics;

namespace Jscd.Jpeg.Transform;

/// <summary>The tables of T.81, K.1 and K.2, times a scale that is fine enough to fill a budget closely.</summary>
internal static class Quantiser
{
    /// <summary>The scale that gives the tables as printed.</summary>
    public const int UnitScale = 1024;

    /// <summary>At this scale every step is 1.</summary>
    public const int FinestScale = 1;

    /// <summary>At this scale every step is the largest, as the least entry of the tables is 10.</summary>
    public const int CoarsestScale = MaxStep * UnitScale / 10;

    private const int MaxStep = byte.MaxValue;

    private static readonly byte[][] Luminance =
    [
        [16, 11, 10, 16, 24, 40, 51, 61],
        [12, 12, 14, 19, 26, 58, 60, 55],
        [14, 13, 16, 24, 40, 57, 69, 56],
        [14, 17, 22, 29, 51, 87, 80, 62],
        [18, 22, 37, 56, 68, 109, 103, 77],
        [24, 35, 55, 64, 81, 104, 113, 92],
        [49, 64, 78, 87, 103, 121, 120, 101],
        [72, 92, 95, 98, 112, 100, 103, 99],
    ];

    private static readonly byte[][] Chrominance =
    [
        [17, 18, 24, 47, 99, 99, 99, 99],
        [18, 21, 26, 66, 99, 99, 99, 99],
        [24, 26, 56, 99, 99, 99, 99, 99],
        [47, 66, 99, 99, 99, 99, 99, 99],
        .. Enumerable.Repeat<byte[]>([99, 99, 99, 99, 99, 99, 99, 99], 4),
    ];

    /// <summary>Each component's steps in zigzag order: whole numbers from 1 to 255.</summary>
    public static float[][] Steps(int components, int scale) =>
        [.. Enumerable.Range(0, components).Select(component => Scaled(component == 0 ? Luminance : Chrominance, scale))];

    /// <summary>Divides one block by its steps, and rounds to the nearest level (T.81, A.3.4).</summary>
    public static void Quantise(ReadOnlySpan<float> coefficients, ReadOnlySpan<float> steps, Span<int> levels)
    {
        for (int i = 0; i < Dct.Area; i += Vector<float>.Count)
        {
            Vector
                .ConvertToInt32Native(Vector.Round(new Vector<float>(coefficients[i..]) / new Vector<float>(steps[i..])))
                .CopyTo(levels[i..]);
        }
    }

    private static float[] Scaled(byte[][] table, int scale) =>
        [.. Dct.Zigzag.Select(at => Math.Clamp(((table[at / Dct.Side][at % Dct.Side] * scale) + (UnitScale / 2)) / UnitScale, 1, MaxStep))];
}
