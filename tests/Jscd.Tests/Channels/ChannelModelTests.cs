using Jscd.Channels;
using Jscd.Channels.Link;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using MathNet.Numerics.Statistics;

namespace Jscd.Tests.Channels;

[Trait("Kind", "Kernel")]
public class ChannelModelTests
{
    private const int Count = 500_003;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Fading_follows_the_equations_of_Liu_and_Daut(bool knowsGains)
    {
        var snr = SignalToNoise.FromEsN0(5, 1);
        var settings = new ChannelSettings(ChannelModel.Rayleigh, snr, knowsGains, 3);
        var channel = settings.Create();
        float[] gains = new float[Count],
            noise = new float[Count];
        new CounterRandom(3, 0).FillRayleigh(gains);
        new CounterRandom(3, 0).FillNormal(noise);
        var (bits, llrs) = Send(channel);

        var medium = new Medium(settings, channel, new LinkSettings(100));
        Assert.Equal(knowsGains ? gains : null, medium.Carry(new Transmission(default, bits, null, null), new Passage()).Reception.Gains);
        Assert.All(Enumerable.Range(Count - 2000, 2000), i =>
            Assert.Equal(
                2
                    * (knowsGains ? gains[i] : 0.8862269)
                    * ((gains[i] * (1 - (2 * bits[i]))) + (noise[i] * Math.Sqrt(snr.NoiseVariance)))
                    / snr.NoiseVariance,
                llrs[i],
                1e-4
            )
        );
        Assert.Equal(1, gains.Average(gain => (double)gain * gain), 0.005);
        Assert.Equal(0.8862, gains.Average(gain => (double)gain), 0.002);
        Assert.Equal(0, Correlation.Pearson(gains.Select(gain => (double)gain), noise.Select(sample => (double)Math.Abs(sample))), 0.005);
    }

    [Theory]
    [InlineData("Awgn", 0, 0.0786)]
    [InlineData("Rayleigh", 10, 0.0233)]
    [InlineData("Bsc", 4, 0.0125)]
    public void The_raw_error_rate_is_the_textbook_one_and_the_llrs_carry_the_stated_capacity(string model, double esN0Db, double errorRate)
    {
        var settings = new ChannelSettings(Enum.Parse<ChannelModel>(model), SignalToNoise.FromEsN0(esN0Db, 1), true, 1);
        var (bits, llrs) = Send(settings.Create());
        var towardTruth = llrs.Zip(bits, (llr, bit) => (double)llr * (1 - (2 * bit))).ToArray();
        Assert.Equal(errorRate, settings.RawErrorRate, 1e-4);
        Assert.Equal(errorRate, towardTruth.Count(llr => llr < 0) / (double)Count, 4 * Math.Sqrt(errorRate / Count));
        Assert.Equal(1 - towardTruth.Average(llr => Math.Log2(1 + Math.Exp(-llr))), settings.Capacity()!.Value, 0.004);
    }

    [Fact]
    public void Rate_one_half_reaches_capacity_at_the_known_limit_of_0_187_dB() =>
        Assert.Equal(0.5, new ChannelSettings(ChannelModel.Awgn, SignalToNoise.FromEbN0(0.187, 0.5), true, 1).Capacity()!.Value, 1e-4);

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    [InlineData(0.5)]
    public void The_binary_symmetric_channel_flips_with_its_probability_and_tells_nothing_more(double crossover)
    {
        var (bits, llrs) = Send(new ChannelSettings(ChannelModel.Bsc, SignalToNoise.FromCrossover(crossover, 0.5), true, 1).Create());
        Assert.Equal(
            crossover,
            llrs.Where((llr, i) => llr < 0 != (bits[i] == 1)).Count() / (double)Count,
            4 * Math.Sqrt(crossover / Count)
        );
        Assert.Equal(Math.Min(1000, Math.Log((1 - crossover) / crossover)), Assert.Single(llrs.Select(Math.Abs).Distinct()), 1e-4);
    }

    private static (byte[] Bits, float[] Llrs) Send(IChannel channel)
    {
        var bits = new Random(1).GetItems<byte>([0, 1], Count);
        var llrs = new float[Count];
        channel.Transmit(0, bits, llrs);
        return (bits, llrs);
    }
}
