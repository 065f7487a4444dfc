using Jscd.Jpeg2000.RateControl;

namespace Jscd.Schemes.Ulp.Parity;

/// <summary>Chooses each column's parity for the best expected PSNR, by the local search in Bahmani's section 2.2.</summary>
internal sealed class ParityOptimiser
{
    // A smaller gain is rounding, and would let the search wander.
    private const double LeastGainDb = 1e-9;

    private readonly QualityCurve _curve;
    private readonly int _matrices;
    private readonly double[] _losses;

    /// <param name="curve">The codestream's.</param>
    /// <param name="losses">The probability of each count of lost packets in a matrix.</param>
    /// <param name="matrices">The codestream runs through them all, so it is as good as the one that loses most.</param>
    public ParityOptimiser(QualityCurve curve, double[] losses, int matrices) =>
        (_curve, _matrices, _losses) = (curve, matrices, Worst(losses, matrices));

    private int Rows => _losses.Length - 1;

    /// <summary>The equal parity that delivers the most bytes on average, whatever they are worth.</summary>
    public static int RateOptimal(double[] losses, int matrices)
    {
        double[] worst = Worst(losses, matrices);
        int rows = losses.Length - 1;
        return Enumerable.Range(0, rows).MaxBy(parity => (rows - parity) * worst.Take(parity + 1).Sum());
    }

    /// <summary>Equation 2.1 with PSNR for distortion, or with guesses equation 3.3.</summary>
    public double ExpectedPsnrDb(int[] parity, int guessDepth = 0) => ExpectedOf(WidthsOf(parity), guessDepth);

    /// <summary>The baseline: the best pattern that gives all columns the same.</summary>
    public int[] Equal(int width) => Level(Enumerable.Range(0, Rows).MaxBy(parity => ExpectedPsnrDb(Level(parity, width))), width);

    /// <summary>
    /// The thesis starts from the rate-optimal pattern. A second start, from the baseline, ensures that it never does worse.
    /// </summary>
    public int[] Unequal(int width) =>
        ((int[][])[Level(RateOptimal(_losses, 1), width), Equal(width)]).Select(Climb).MaxBy(pattern => ExpectedPsnrDb(pattern))!;

    private static int[] Level(int parity, int width) => [.. Enumerable.Repeat(parity, width)];

    private static double[] Worst(double[] losses, int matrices)
    {
        double[] worst = new double[losses.Length];
        (double atMost, double allBelow) = (0, 0);
        for (int lost = 0; lost < losses.Length; lost++)
        {
            atMost += losses[lost];
            double allAtMost = Enumerable.Repeat(atMost, matrices).Aggregate((product, one) => product * one);
            (worst[lost], allBelow) = (allAtMost - allBelow, allAtMost);
        }

        return worst;
    }

    // Parity never rises along a pattern, so the number of columns at each level tells it all, in far fewer steps where packets are long.
    private int[] WidthsOf(int[] parity)
    {
        int[] widths = new int[Rows + 1];
        foreach (int level in parity)
        {
            widths[level]++;
        }

        return widths;
    }

    private double ExpectedOf(int[] widths, int guessDepth)
    {
        (double expected, long bytes, int level) = (0, 0, Rows);
        for (int lost = Rows; lost >= 0; lost--)
        {
            for (; level >= 0 && level + guessDepth >= lost; level--)
            {
                bytes += (long)widths[level] * (Rows - level);
            }

            expected += _losses[lost] < 1e-15 ? 0 : _losses[lost] * _curve.PsnrDbAt(bytes * _matrices);
        }

        return expected;
    }

    // A neighbour has one more parity symbol in each of its first few columns. Each step moves to the best.
    private int[] Climb(int[] parity)
    {
        for (int bestWidth = parity.Length; bestWidth > 0 && parity[0] + 1 < Rows;)
        {
            int[] neighbour = WidthsOf(parity);
            (double bestDb, bestWidth) = (ExpectedOf(neighbour, 0) + LeastGainDb, 0);
            for (int width = 1; width <= parity.Length; width++)
            {
                neighbour[parity[width - 1]]--;
                neighbour[parity[width - 1] + 1]++;
                (bestDb, bestWidth) = ExpectedOf(neighbour, 0) is var psnrDb && psnrDb > bestDb ? (psnrDb, width) : (bestDb, bestWidth);
            }

            foreach (ref int level in parity.AsSpan(0, bestWidth))
            {
                level++;
            }
        }

        return parity;
    }
}
