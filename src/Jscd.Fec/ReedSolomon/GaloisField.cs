namespace Jscd.Fec.ReedSolomon;

/// <summary>GF(256) modulo x^8 + x^4 + x^3 + x + 1, which is the field that processors multiply in. Addition is XOR.</summary>
internal static class GaloisField
{
    /// <summary>The number of elements other than 0, and so the period of the logarithm.</summary>
    public const int Order = 255;

    private const int Modulus = 0x11B;

    // Three periods, so that a sum of three logarithms needs no reduction.
    private static readonly byte[] Powers = new byte[3 * Order];
    private static readonly byte[] Logarithms = new byte[Order + 1];

    static GaloisField()
    {
        // x + 1 generates the field.
        for (int exponent = 0, power = 1; exponent < Powers.Length; exponent++)
        {
            (Powers[exponent], Logarithms[power]) = ((byte)power, (byte)(exponent % Order));
            power ^= (power << 1) ^ (power >> 7 == 0 ? 0 : Modulus);
        }
    }

    /// <summary>The logarithm of 0 reads as 0, so a product of differences may include a point's difference from itself.</summary>
    public static int Log(int element) => Logarithms[element];

    /// <summary>For exponents below three times the order.</summary>
    public static byte Power(int exponent) => Powers[exponent];

    public static byte Multiply(int left, int right) => left == 0 || right == 0 ? (byte)0 : Powers[Logarithms[left] + Logarithms[right]];

    public static byte Divide(int dividend, int divisor) => Multiply(dividend, Powers[Order - Logarithms[divisor]]);
}
