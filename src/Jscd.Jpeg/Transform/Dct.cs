using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Jscd.Jpeg.Transform;

/// <summary>The 8 x 8 discrete cosine transform of T.81, A.3.3. Samples go row by row, and coefficients in zigzag order.</summary>
internal static class Dct
{
    public const int Side = 8;
    public const int Area = Side * Side;

    private static readonly float[] Basis = [.. Enumerable.Range(0, Area).Select(i => BasisAt(i / Side, i % Side))];
    private static readonly float[] Transposed = [.. Enumerable.Range(0, Area).Select(i => BasisAt(i % Side, i / Side))];

    /// <summary>The place, row by row, of each coefficient of figure A.6: along the diagonals, turning at each edge.</summary>
    public static int[] Zigzag { get; } =
    [.. Enumerable.Range(0, Area).OrderBy(i => (i / Side) + (i % Side)).ThenBy(i => ((i / Side) + (i % Side)) % 2 == 0 ? -i : i)];

    public static void Forward(ReadOnlySpan<float> samples, Span<float> coefficients)
    {
        Span<float> half = stackalloc float[Area],
            whole = stackalloc float[Area];
        Multiply(Basis, samples, half);
        Multiply(half, Transposed, whole);
        for (int i = 0; i < Area; i++)
        {
            coefficients[i] = whole[Zigzag[i]];
        }
    }

    public static void Inverse(ReadOnlySpan<float> coefficients, Span<float> samples)
    {
        Span<float> half = stackalloc float[Area],
            whole = stackalloc float[Area];
        for (int i = 0; i < Area; i++)
        {
            whole[Zigzag[i]] = coefficients[i];
        }

        Multiply(Transposed, whole, half);
        Multiply(half, Basis, samples);
    }

    /// <summary>The standard's double sum as it is printed, which tests hold <see cref="Forward"/> to.</summary>
    public static double[] ReferenceForward(float[] samples)
    {
        return
        [
            .. Zigzag.Select(at => samples.Select((sample, i) => sample * Wave(at / Side, i / Side) * Wave(at % Side, i % Side)).Sum()),
        ];

        static double Wave(int frequency, int position) =>
            (frequency == 0 ? Math.Sqrt(0.5) : 1) / 2 * Math.Cos(((2 * position) + 1) * frequency * Math.PI / 16);
    }

    // One row to a vector. Every lane adds in the same order, so a processor without such vectors gives the same bits.
    private static void Multiply(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> product)
    {
        ReadOnlySpan<Vector256<float>> rows = MemoryMarshal.Cast<float, Vector256<float>>(right);
        for (int first = 0; first < Area; first += Side)
        {
            Vector256<float> sum = Vector256<float>.Zero;
            for (int k = 0; k < Side; k++)
            {
                sum += rows[k] * left[first + k];
            }

            sum.CopyTo(product[first..]);
        }
    }

    private static float BasisAt(int frequency, int position) =>
        (float)(Cosine(frequency == 0 ? 4 : ((2 * position) + 1) * frequency % 32) / 2);

    // cos(n pi / 16) by halving angles, since square roots round alike on every processor and Math.Cos does not.
    private static double Cosine(int sixteenths) =>
        sixteenths switch
        {
            0 => 1,
            8 => 0,
            > 16 => Cosine(32 - sixteenths),
            > 8 => -Cosine(16 - sixteenths),
            _ => Math.Sqrt((1 + Cosine(2 * sixteenths)) / 2),
        };
}
