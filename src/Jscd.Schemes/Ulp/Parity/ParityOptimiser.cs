using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Jpeg2000.RateControl;

namespace Jscd.Schemes.Ulp.Parity;

/// <summary>Chooses each column's parity for the best expected PSNR, by the local search in Bahmani's section 2.2.</summary>
internal sealed class ParityOptimiser
{
    // A smaller gain is rounding, and would let the search wander.
    private const double LeastGainDb = 1e-9;

    private const double LeastChance = 1e-15;

    private readonly QualityCurve _curve;
    private readonly int _matrices;
    private readonly double[] _losses;

    // From the most.
    private readonly int[] _likelyLosses;

    /// <param name="curve">The codestream's.</param>
    /// <param name="losses">The probability of each count of lost packets in a matrix.</param>
    /// <param name="matrices">The codestream runs through them all, so it is as good as the one that loses most.</param>
    public ParityOptimiser(QualityCurve curve, double[] losses, int matrices)
    {
        (_curve, _matrices, _losses) = (curve, matrices, Worst(losses, matrices));
        _likelyLosses = [.. Enumerable.Range(0, losses.Length).Where(lost => _losses[lost] >= LeastChance).Reverse()];
    }

    private int Rows => _losses.Length - 1;

    /// <summary>The equal parity that delivers the most bytes on average, whatever they are worth.</summary>
    public static int RateOptimal(double[] losses, int matrices)
    {
        double[] worst = Worst(losses, matrices);
        int rows = losses.Length - 1;
        for (int lost = 1; lost < rows; lost++)
        {
            worst[lost] += worst[lost - 1];
        }

        return Enumerable.Range(0, rows).MaxBy(parity => (rows - parity) * worst[parity]);
    }

    /// <summary>Equation 2.1 with PSNR for distortion, or with guesses equation 3.3.</summary>
    public double ExpectedPsnrDb(int[] parity, int guessDepth = 0) => ExpectedOf(BytesOf(parity, guessDepth));

    /// <summary>The baseline: the best pattern that gives all columns the same.</summary>
    public int[] Equal(int width) => Level(Enumerable.Range(0, Rows).MaxBy(parity => ExpectedOfEqual(parity, width)), width);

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

    // For each count of losses, the bytes of one matrix that come through.
    private long[] BytesOf(int[] parity, int guessDepth)
    {
        long[] bytes = new long[Rows + 1];
        foreach (int level in parity)
        {
            bytes[Math.Min(Rows, level + guessDepth)] += Rows - level;
        }

        for (int lost = Rows; lost > 0; lost--)
        {
            bytes[lost - 1] += bytes[lost];
        }

        return bytes;
    }

    private double ExpectedOfEqual(int parity, int width)
    {
        Span<long> bytes = stackalloc long[Rows + 1];
        bytes[..(parity + 1)].Fill((long)width * (Rows - parity));
        return ExpectedOf(bytes);
    }

    private double ExpectedOf(ReadOnlySpan<long> bytes)
    {
        (double expected, int step) = (0, 0);
        foreach (int lost in _likelyLosses)
        {
            expected += _losses[lost] * _curve.PsnrDbAt(bytes[lost] * _matrices, ref step);
        }

        return expected;
    }

    // A neighbour has one more parity symbol in each of its first few columns. Each step moves to the best.
    private int[] Climb(int[] parity)
    {
        int padded = parity.Length + Vector<double>.Count;
        (double[] neighbours, double[] psnrDb) = (new double[padded], new double[padded]);
        for (int bestWidth = parity.Length; bestWidth > 0 && parity[0] + 1 < Rows;)
        {
            RateNeighbours(parity, neighbours, psnrDb);
            (double bestDb, bestWidth) = (neighbours[0] + LeastGainDb, 0);
            for (int width = 1; width <= parity.Length; width++)
            {
                (bestDb, bestWidth) = neighbours[width] > bestDb ? (neighbours[width], width) : (bestDb, bestWidth);
            }

            foreach (ref int level in parity.AsSpan(0, bestWidth))
            {
                level++;
            }
        }

        return parity;
    }

    // The expected PSNR of each width of neighbour, from 0 for the pattern itself. Most counts of losses leave just what the last did.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RateNeighbours(int[] parity, double[] expected, double[] psnrDb)
    {
        long[] bytes = BytesOf(parity, 0);
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(expected.AsSpan());
        ReadOnlySpan<Vector<double>> terms = MemoryMarshal.Cast<double, Vector<double>>(psnrDb);
        sums.Clear();
        int ratedFor = -1;
        foreach (int lost in _likelyLosses)
        {
            if (ratedFor < 0 || bytes[Math.Max(0, lost - 1)] != bytes[ratedFor])
            {
                (long held, int step) = (bytes[lost], 0);
                psnrDb[0] = _curve.PsnrDbAt(held * _matrices, ref step);
                for (int column = 0; column < parity.Length; column++)
                {
                    // The column holds a byte less, and survives one loss more.
                    held +=
                        parity[column] >= lost ? -1
                        : parity[column] + 1 == lost ? Rows - lost
                        : 0;
                    psnrDb[column + 1] = _curve.PsnrDbAt(held * _matrices, ref step);
                }

                ratedFor = lost;
            }

            Vector<double> chance = new(_losses[lost]);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += chance * terms[i];
            }
        }
    }
}
