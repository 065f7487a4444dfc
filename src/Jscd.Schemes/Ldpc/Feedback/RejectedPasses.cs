using System.Numerics;
using System.Numerics.Tensors;
using Jscd.Core;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Uses the evidence of the passes that fail their check: each has at least one wrong bit.</summary>
internal sealed class RejectedPasses(DataWords words)
{
    // The check accepts a few in a hundred wrong flips, so a flip much less likely than that does more harm than good.
    private const double LeastChance = 0.01;

    // A pass also fails when the one before it was accepted by mistake, so its evidence is never taken as proof.
    private const double MostDoubt = 20;

    // Less would not repay the work of setting a prior.
    private const double LeastDoubt = 1.02;

    private readonly Standing[] _standings = new Standing[words.DataLength];
    private readonly List<JudgedRun> _rejected = [];
    private readonly List<int> _suspects = [];

    // What CastDoubt last multiplied a bit's P(0)/P(1) by, for the bits that it touched.
    private readonly float[] _factors = new float[8 * words.DataLength];
    private float[] _odds = [];

    /// <summary>The rule has just set the priors of these runs afresh, which ends any doubt on them.</summary>
    public void Apply(JudgedRun[] changes)
    {
        foreach (JudgedRun run in changes)
        {
            _standings.AsSpan(run.Start, run.Length).Fill(run.Standing);
            _factors.AsSpan(8 * run.Start, 8 * run.Length).Clear();
        }

        _rejected.RemoveAll(run => _standings[run.Start] != Standing.Rejected);
        _rejected.AddRange(changes.Where(run => run.Standing == Standing.Rejected));
    }

    /// <summary>Leans each bit of a rejected pass against its present value, by how likely all the others are to be right.</summary>
    public void CastDoubt()
    {
        foreach (JudgedRun pass in _rejected.Where(words.StandsAsJudged))
        {
            double product = Weigh(pass);
            for (int i = 0, bit = 8 * pass.Start; i < 8 * pass.Length; i++, bit++)
            {
                // If this bit is right, another must be wrong. If it is wrong, the others may be anything.
                double doubt = 1 / Math.Max(1 / MostDoubt, 1 - ((1 + _odds[i]) / product));
                float factor = doubt < LeastDoubt ? 0 : (float)(words.SignOf(bit) > 0 ? 1 / doubt : doubt);
                if (factor != _factors[bit] && words.IsOpen(bit))
                {
                    _factors[bit] = factor;
                    words.Bias(bit, factor == 0 ? 0 : PortableMath.Log(new Vector<float>(factor))[0]);
                }
            }
        }
    }

    /// <summary>The bits that are likeliest to be their pass's only error, pass by pass, with the likeliest first.</summary>
    public int[] Suspects(int mostInPass)
    {
        _suspects.Clear();
        foreach (JudgedRun pass in _rejected)
        {
            // Given that there is an error, the chance that bit i is the only one is its odds over (product - 1).
            double leastOdds = LeastChance * (Weigh(pass) - 1);
            Span<float> odds = _odds.AsSpan(0, 8 * pass.Length);
            for (
                int found = 0;
                found < mostInPass && TensorPrimitives.IndexOfMax<float>(odds) is var weakest && odds[weakest] > leastOdds;
                found++
            )
            {
                _suspects.Add((8 * pass.Start) + weakest);
                odds[weakest] = 0;
            }
        }

        return [.. _suspects];
    }

    // Leaves the odds against each bit in _odds, without our own doubt, and returns the product of (1 + odds).
    // That is one over the chance that all bits are right. Once it is too large for any use, it is infinite.
    private double Weigh(JudgedRun pass)
    {
        _odds = _odds.Length >= 8 * pass.Length ? _odds : new float[8 * pass.Length];
        double product = 1;
        for (int i = 0, bit = 8 * pass.Start; i < 8 * pass.Length; i++, bit++)
        {
            float factor = _factors[bit];
            _odds[i] =
                words.OddsAgainst(bit)
                * (
                    factor == 0 ? 1
                    : words.SignOf(bit) > 0 ? factor
                    : 1 / factor
                );
            if ((product *= 1 + (double)_odds[i]) > MostDoubt / LeastChance)
            {
                return double.PositiveInfinity;
            }
        }

        return product;
    }
}
