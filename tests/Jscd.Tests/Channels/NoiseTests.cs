using System.Numerics;
using Jscd.Channels;
using Jscd.Core;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Jscd.Tests.Channels;

[Trait("Kind", "Kernel")]
public class NoiseTests
{
    [Theory]
    [InlineData(0ul, 0u, 0u, 0x6B200159u, 0x99BA4EFEu)]
    [InlineData(ulong.MaxValue, uint.MaxValue, uint.MaxValue, 0x1CB996FCu, 0xBB002BE7u)]
    [InlineData(0x0370734413198A2Eul, 0x243F6A88u, 0x85A308D3u, 0xC4923A9Cu, 0x483DF7A0u)]
    public void The_cipher_gives_the_known_answers_of_Threefry(ulong key, uint counter0, uint counter1, uint first, uint second)
    {
        var drawn = new CounterRandom(key, counter1).Draw(counter0);
        Assert.Equal((first, second), (drawn.First[0], drawn.Second[0]));
    }

    [Fact]
    public void Each_sample_is_the_plain_Box_Muller_transform_of_its_own_position()
    {
        var random = new CounterRandom(7, 3);
        var samples = new float[1003];
        random.FillNormal(samples);
        Assert.All(samples.Index(), sample =>
        {
            var (first, second) = random.Draw((uint)((sample.Index / 32 * 16) + (sample.Index % 16)));
            var radius = Math.Sqrt(-2 * Math.Log(((first[0] >> 1) + 0.5) / (1u << 31))) * (first[0] % 2 == 0 ? 1 : -1);
            var angle = (int)second[0] * Math.PI / (1L << 32);
            Assert.Equal(radius * (sample.Index % 32 < 16 ? Math.Cos(angle) : Math.Sin(angle)), sample.Item, 1e-5);
        });
    }

    [Fact]
    public void The_noise_is_normal_into_its_tails_and_unrelated_between_positions_frames_and_seeds()
    {
        const int Count = 2_000_000;
        static double[] Noise(ulong seed, uint frame)
        {
            var samples = new float[Count];
            new CounterRandom(seed, frame).FillNormal(samples);
            return Array.ConvertAll(samples, sample => (double)sample);
        }

        var noise = Noise(1, 0);
        foreach (var threshold in new[] { -4, -3, -2, -1, 0, 0.5, 2.5, 4 })
        {
            var share = Normal.CDF(0, 1, threshold);
            Assert.Equal(Count * share, noise.Count(sample => sample < threshold), 4 * Math.Sqrt(Count * share * (1 - share)));
        }

        double[][] others = [Noise(1, 1), Noise(2, 0), [.. noise[1..], 0], [.. noise[16..], .. noise[..16]]];
        Assert.All(others, other => Assert.Equal(0, Correlation.Pearson(noise, other), 4 / Math.Sqrt(Count)));
    }

    [Fact]
    public void Uncoded_bpsk_at_0_dB_has_the_textbook_error_rate_and_true_llrs()
    {
        var random = new Random(1);
        var bits = Enumerable.Range(0, 1_000_003).Select(_ => (byte)random.Next(2)).ToArray();
        var llrs = new float[bits.Length];
        new AwgnChannel(SignalToNoise.FromEbN0(0, 1), seed: 1).Transmit(0, bits, llrs);
        var towardTruth = llrs.Zip(bits, (llr, bit) => (double)llr * (1 - (2 * bit))).ToArray();
        Assert.Equal(0.0786, towardTruth.Count(llr => llr < 0) / (double)bits.Length, 0.001);
        Assert.Equal(4, towardTruth.Mean(), 0.02);
        Assert.Equal(8, towardTruth.Variance(), 0.05);
    }

    [Fact]
    public void The_portable_functions_match_the_framework_to_single_precision()
    {
        for (var x = -30f; x <= 30; x += 0.0137f)
        {
            Assert.Equal(1, PortableMath.Exp(new Vector<float>(x))[0] / Math.Exp(x), 4e-7);
            Assert.Equal(Math.Log(MathF.Exp(x)), PortableMath.Log(new Vector<float>(MathF.Exp(x)))[0], 3e-7 * Math.Max(1, Math.Abs(x)));
            var (sin, cos) = PortableMath.SinCos(new Vector<float>(x / 19.1f));
            Assert.Equal(Math.Sin(x / 19.1f), sin[0], 3e-7);
            Assert.Equal(Math.Cos(x / 19.1f), cos[0], 3e-7);
        }
    }
}
