using Jscd.Channels;
using Jscd.Channels.Fading;
using Jscd.Tests.Support;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace Jscd.Tests.Channels;

[Trait("Kind", "Kernel")]
public class FadingTests(ITestOutputHelper output)
{
    // A cycle has 256 symbols, and 4,000 fill the 40 ms from one frame to the next.
    private const string Doppler = "channel.coherence=doppler channel.doppler=390.625Hz channel.symbol-rate=100kHz";

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.25)]
    [InlineData(0.6)]
    [InlineData(2.1)]
    public void The_autocorrelation_is_J0(double cycles)
    {
        const int Count = 32_000;
        var fading = new DopplerFading(new Rice(0), seed: 1, 10, 1e6);
        (float[] x, float[] y) = (new float[Count], new float[Count]);
        fading.Scatter(0, cycles, Count, x, y);
        double measured = Enumerable.Range(1, Count - 1).Average(i => (x[i] * x[i - 1]) + (y[i] * y[i - 1])) / 2;
        AssertNear(SpecialFunctions.BesselJ(0, Math.Tau * cycles), measured);
    }

    [Fact]
    public void Rayleigh_fading_crosses_its_rms_level_at_the_rate_of_Rice()
    {
        float[] gains = Gains($"channel.model=rayleigh {Doppler}", frames: 400, 4000);
        int upward = Enumerable.Range(1, gains.Length - 1).Count(i => gains[i - 1] < 1 && gains[i] >= 1);
        AssertNear(0.9221, upward / (gains.Length / 256.0));
    }

    [Theory]
    [InlineData("channel.model=rayleigh channel.coherence=symbol", 100, 4000, 0.0952)]
    [InlineData("channel.model=rician channel.coherence=symbol", 250, 4000, 0.00964)]
    [InlineData("channel.model=rayleigh channel.coherence=frame", 60_000, 2, 0.0952)]
    [InlineData("channel.model=rician channel.coherence=3", 600, 4000, 0.00964)]
    [InlineData("channel.model=rayleigh channel.coherence=7 channel.symbol-rate=100kHz", 200, 4000, 0.0952)]
    [InlineData($"channel.model=rayleigh {Doppler}", 400, 4000, 0.0952)]
    [InlineData("channel.model=rician channel.coherence=doppler channel.doppler=10kHz channel.symbol-rate=100kHz", 150, 4000, 0.00964)]
    public void The_mean_power_is_1_and_is_under_a_tenth_for_the_textbook_share(string keys, int frames, int symbols, double share)
    {
        float[] gains = Gains(keys, frames, symbols);
        Assert.Equal(1, gains.Average(gain => (double)gain * gain), 0.02);
        Assert.Equal(Radio.Channel(keys).MeanGain, gains.Average(gain => (double)gain), 0.01);
        AssertNear(share, gains.Count(gain => gain * gain < 0.1) / (double)gains.Length);
    }

    [Theory]
    [InlineData(Doppler)]
    [InlineData("channel.coherence=doppler channel.doppler=5kHz channel.symbol-rate=100kHz")]
    [InlineData("channel.coherence=23 channel.symbol-rate=100kHz")]
    public void Fading_in_time_runs_on_across_frames_and_a_later_round_meets_that_of_its_time(string keys)
    {
        var fading = Radio.Channel($"channel.model=rician {keys}").CreateFading()!;
        float[] whole = Gains(fading, new Airing(0, 0), 12_000);
        Assert.Equal(whole[8000..], Gains(fading, new Airing(2, 80), 4000), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(whole[5001..5100], Gains(fading, new Airing(1, 50.01, Round: 2), 99), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(whole[9000..], Gains(fading, 3, 3000), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.True(whole.StandardDeviation() > 0.15);
    }

    [Fact]
    public void A_block_has_one_gain_and_a_frames_gain_is_met_by_its_later_rounds()
    {
        var blocks = Radio.Channel("channel.model=rayleigh channel.coherence=30").CreateFading()!;
        Assert.Equal([30, 30, 30, 10], Gains(blocks, 4, 100).CountBy(gain => gain).Select(run => run.Value));
        Assert.Empty(Gains(blocks, 4, 100).Intersect(Gains(blocks, new Airing(4, Round: 1), 100)));

        var frames = Radio.Channel("channel.model=rayleigh channel.coherence=frame").CreateFading()!;
        Assert.Single(Gains(frames, 4, 100).Union(Gains(frames, new Airing(4, 7, Round: 1), 10)));
        Assert.Equal(2, Gains(frames, 4, 100).Union(Gains(frames, 5, 100)).Count());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(Rice.MaxK)]
    public void The_law_of_the_gain_has_a_mean_power_of_1(double k) => Assert.Equal(1, new Rice(k).Mean(gain => gain * gain), 1e-6);

    private static float[] Gains(string keys, int frames, int symbols)
    {
        var fading = Radio.Channel(keys).CreateFading()!;
        return [.. Enumerable.Range(0, frames).SelectMany(frame => Gains(fading, new Airing(frame, 40.0 * frame), symbols))];
    }

    private static float[] Gains(IFading fading, Airing airing, int symbols)
    {
        var gains = new float[symbols];
        fading.Fill(airing, gains);
        return gains;
    }

    private void AssertNear(double expected, double measured)
    {
        output.WriteLine($"expected {expected:G4}, measured {measured:G4}");
        Assert.Equal(expected, measured, 0.05 * Math.Abs(expected));
    }
}
