using System.Numerics.Tensors;

namespace Jscd.Jpeg.Trellis;

/// <summary>Equations 6 to 11 of Xiang et al. in plain doubles, with nothing clipped. Tests hold <see cref="AppDecoder"/> to it.</summary>
internal static class ReferenceAppDecoder
{
    public static double[] Extrinsic(BitTrellis trellis, float[] llrs)
    {
        (Transition Step, int Bit)[] all = [.. trellis.Zeros.Select(step => (step, 0)), .. trellis.Ones.Select(step => (step, 1))];
        double[][] alpha = NewMetrics(trellis, llrs.Length + 1),
            beta = NewMetrics(trellis, llrs.Length + 1);
        alpha[0][BitTrellis.Start] = beta[^1][BitTrellis.Start] = 1;
        for (int k = 0, back = llrs.Length - 1; back >= 0; k++, back--)
        {
            foreach ((Transition step, int bit) in all)
            {
                alpha[k + 1][step.To] += alpha[k][step.From] * BranchMetric(step, bit, llrs[k]);
                beta[back][step.From] += beta[back + 1][step.To] * BranchMetric(step, bit, llrs[back]);
            }

            Normalise(alpha[k + 1]);
            Normalise(beta[back]);
        }

        return [.. llrs.Select((llr, k) => Math.Log(Joint(k, 0) / Joint(k, 1)) - llr)];

        // Equation 7, summed over the transitions of one bit value.
        double Joint(int k, int bit) =>
            (bit == 0 ? trellis.Zeros : trellis.Ones).Sum(step =>
                alpha[k][step.From] * beta[k + 1][step.To] * BranchMetric(step, bit, llrs[k])
            );
    }

    /// <summary>Equation 11. The exponent's sign is turned, because here a 0 is sent as +1.</summary>
    private static double BranchMetric(Transition step, int bit, double llr) => Math.Exp(-llr * bit) * step.Probability;

    private static double[][] NewMetrics(BitTrellis trellis, int rows) =>
        [.. Enumerable.Range(0, rows).Select(_ => new double[trellis.States])];

    private static void Normalise(double[] row) => TensorPrimitives.Divide(row, row.Sum(), row);
}
