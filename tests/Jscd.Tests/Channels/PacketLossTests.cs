using Jscd.Channels.Loss;
using Jscd.Core;
using MathNet.Numerics.Distributions;

namespace Jscd.Tests.Channels;

public class PacketLossTests
{
    [Fact]
    public void Gilbert_Elliott_has_the_closed_form_loss_rate_and_burst_length()
    {
        var lost = Draw(new GilbertElliott(0.02, 0.25, 1, 0), 1_000_000, frame: 0);
        var bursts = lost.Where((isLost, i) => isLost && (i == 0 || !lost[i - 1])).Count();
        Assert.Equal(0.02 / 0.27, lost.Count(isLost => isLost) / 1e6, 0.003);
        Assert.Equal(4, (double)lost.Count(isLost => isLost) / bursts, 0.1);
    }

    [Fact]
    public void The_count_distribution_is_what_short_frames_draw()
    {
        var chain = new GilbertElliott(0.05, 0.2, 0.7, 0.02);
        var counts = Enumerable.Range(0, 40_000).CountBy(frame => Draw(chain, 12, frame).Count(isLost => isLost)).ToDictionary();
        Assert.All(chain.CountDistribution(12).Index(), entry =>
            Assert.Equal(entry.Item, counts.GetValueOrDefault(entry.Index) / 40_000.0, 0.008)
        );
    }

    [Fact]
    public void Bernoulli_counts_are_binomial() =>
        Assert.All(GilbertElliott.Bernoulli(0.1).CountDistribution(255).Index(), entry =>
            Assert.Equal(Binomial.PMF(0.1, 255, entry.Index), entry.Item, 1e-12)
        );

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    [InlineData(0.95)]
    [InlineData(1)]
    public void A_chain_can_be_set_to_any_mean_loss(double loss) =>
        Assert.Equal(loss, new GilbertElliott(0.02, 0.25, 1, 0).WithMeanLoss(loss)!.MeanLoss!.Value, 1e-12);

    [Fact]
    public void Fixed_loss_takes_its_count_from_each_group_and_spares_no_place()
    {
        var frames = Enumerable.Range(0, 4000).Select(frame => Draw(new FixedLoss(3), 20, frame, group: 10)).ToArray();
        Assert.All(frames.SelectMany(frame => frame.Chunk(10)), group => Assert.Equal(3, group.Count(isLost => isLost)));
        Assert.All(Enumerable.Range(0, 20), place => Assert.Equal(0.3, frames.Count(frame => frame[place]) / 4000.0, 0.03));
    }

    [Fact]
    public void A_pattern_is_read_in_any_order_and_from_either_first_number()
    {
        Assert.Equal([true, false, false, true], Draw(new PatternLoss("3\n# none\n0", "e.txt", 0), 4, 0));
        Assert.Equal([true, false, true, false], Draw(new PatternLoss("1, 3", "e.txt", 1), 4, 0));
    }

    private static bool[] Draw(IPacketLoss loss, int packets, int frame, int? group = null)
    {
        var (random, lost) = (SplitMix.For(1, "test", frame), new bool[packets]);
        loss.Draw(ref random, lost, group ?? packets);
        return lost;
    }
}
