using Jscd.Core;

namespace Jscd.Channels.Loss;

/// <summary>Loss from a good and a bad state, as netem's <c>gemodel</c>. A packet's fate is drawn before the transition.</summary>
internal sealed record GilbertElliott(double GoodToBad, double BadToGood, double LossWhenBad, double LossWhenGood) : IPacketLoss
{
    public double? MeanLoss => (BadShare * LossWhenBad) + ((1 - BadShare) * LossWhenGood);

    /// <summary>Whether a packet's fate says anything of the next one's.</summary>
    public bool HasMemory => Math.Abs(Persistence) > 1e-12 && LossWhenBad != LossWhenGood;

    /// <summary>The correlation between the states of one packet and the next.</summary>
    private double Persistence => 1 - GoodToBad - BadToGood;

    /// <summary>A chain that never moves stays good, where netem starts.</summary>
    private double BadShare => GoodToBad == 0 ? 0 : GoodToBad / (GoodToBad + BadToGood);

    /// <summary>Independent losses: the next state does not depend on this one.</summary>
    public static GilbertElliott Bernoulli(double loss) => new(loss, 1 - loss, 1, 0);

    /// <summary>Bursts as long as these, but as often as a mean loss needs. They grow only if they cannot come often enough.</summary>
    /// <returns>Null if that loss is not between those of the two states.</returns>
    public GilbertElliott? WithMeanLoss(double loss)
    {
        double badShare = loss == LossWhenGood ? 0 : (loss - LossWhenGood) / (LossWhenBad - LossWhenGood);
        if (badShare is not (>= 0 and <= 1) || (BadToGood == 0 && badShare is > 0 and < 1))
        {
            return null;
        }

        return BadToGood * badShare < 1 - badShare
            ? this with
            {
                GoodToBad = BadToGood * badShare / (1 - badShare),
            }
            : this with
            {
                GoodToBad = 1,
                BadToGood = (1 - badShare) / badShare,
            };
    }

    /// <summary>Starts in a state drawn from the long-run shares.</summary>
    public void Draw(ref SplitMix random, Span<bool> isLost, int groupLength) => DrawFrom(null, ref random, isLost);

    /// <summary>Goes on from a state, if there is one.</summary>
    /// <returns>Whether the state is bad for the packet after these.</returns>
    public bool DrawFrom(bool? wasBad, ref SplitMix random, Span<bool> isLost)
    {
        bool isBad = Start(wasBad, ref random);
        foreach (ref bool lost in isLost)
        {
            lost = Step(ref isBad, ref random);
        }

        return isBad;
    }

    /// <summary>Whether a frame starts in the bad state. It takes one draw either way.</summary>
    public bool Start(bool? wasBad, ref SplitMix random)
    {
        bool isBad = random.NextShare() < BadShare;
        return wasBad ?? isBad;
    }

    /// <summary>Whether one packet is lost.</summary>
    public bool Step(ref bool isBad, ref SplitMix random)
    {
        bool isLost = random.NextShare() < (isBad ? LossWhenBad : LossWhenGood);
        isBad = random.NextShare() < (isBad ? 1 - BadToGood : GoodToBad);
        return isLost;
    }

    /// <summary>The standard deviation, from run to run, of the share of so many packets that meet the bad state.</summary>
    public double BadShareDeviation(double packets)
    {
        // The sum of Persistence^|i - j| over all pairs of packets, over their number.
        double fading = 1 - Persistence;
        double inflation = (2 / fading) - 1 - (2 * Persistence * (1 - Math.Pow(Persistence, packets)) / (packets * fading * fading));
        return BadShare is 0 or 1 ? 0 : Math.Sqrt(BadShare * (1 - BadShare) * Math.Clamp(inflation, 0, packets) / packets);
    }

    public double[] CountDistribution(int groupLength)
    {
        // The probability of being in each state with each count so far.
        (double[] good, double[] bad) = (new double[groupLength + 1], new double[groupLength + 1]);
        (good[0], bad[0]) = (1 - BadShare, BadShare);
        for (int packet = 0; packet < groupLength; packet++)
        {
            for (int lost = packet + 1; lost >= 0; lost--)
            {
                double wasGood = (good[lost] * (1 - LossWhenGood)) + (lost == 0 ? 0 : good[lost - 1] * LossWhenGood);
                double wasBad = (bad[lost] * (1 - LossWhenBad)) + (lost == 0 ? 0 : bad[lost - 1] * LossWhenBad);
                good[lost] = (wasGood * (1 - GoodToBad)) + (wasBad * BadToGood);
                bad[lost] = (wasGood * GoodToBad) + (wasBad * (1 - BadToGood));
            }
        }

        return [.. good.Zip(bad, (one, other) => one + other)];
    }
}
