namespace Jscd.Fec.Ldpc.Codes;

/// <summary>
/// The (3648, 3135) code of the Hermitian unital of order 8. Its checks are the 513 points of x^9 + y^9 + z^9 = 0 in
/// the projective plane over GF(64), and its bits are the 3648 lines that meet that curve in 9 points.
/// </summary>
internal static class HermitianUnital
{
    private const int Order = 8;
    private const int FieldSize = Order * Order;
    private const int FieldPolynomial = 0b100_0011;

    public static ParityCheckMatrix Build()
    {
        int[][] times =
        [
            .. Enumerable.Range(0, FieldSize).Select(a => Enumerable.Range(0, FieldSize).Select(b => Multiply(a, b)).ToArray()),
        ];
        int Norm(int a) => Enumerable.Repeat(a, Order + 1).Aggregate(Multiply);
        (int X, int Y, int Z)[] curve = [.. ProjectivePlane().Where(point => (Norm(point.X) ^ Norm(point.Y) ^ Norm(point.Z)) == 0)];

        List<int>[] linesThrough = [.. curve.Select(_ => new List<int>())];
        List<int> met = [];
        int lines = 0;
        foreach ((int a, int b, int c) in ProjectivePlane())
        {
            met.Clear();
            for (int point = 0; point < curve.Length; point++)
            {
                if ((times[a][curve[point].X] ^ times[b][curve[point].Y] ^ times[c][curve[point].Z]) == 0)
                {
                    met.Add(point);
                }
            }

            // The other lines are tangents, which meet the curve once.
            if (met.Count == Order + 1)
            {
                met.ForEach(point => linesThrough[point].Add(lines));
                lines++;
            }
        }

        return new ParityCheckMatrix(lines, [.. linesThrough.Select(check => check.ToArray())]);
    }

    // Each point, or each line, once: scaled so that its first coordinate that is not zero is 1.
    private static IEnumerable<(int X, int Y, int Z)> ProjectivePlane() =>
        Enumerable
            .Range(0, FieldSize * FieldSize)
            .Select(i => (1, i / FieldSize, i % FieldSize))
            .Concat(Enumerable.Range(0, FieldSize).Select(z => (0, 1, z)))
            .Append((0, 0, 1));

    private static int Multiply(int a, int b)
    {
        int product = 0;
        for (; b != 0; b >>= 1)
        {
            product ^= (b & 1) * a;
            a = (a << 1) ^ (a >= FieldSize / 2 ? FieldPolynomial : 0);
        }

        return product;
    }
}
