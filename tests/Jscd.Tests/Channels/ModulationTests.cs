using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Jscd.Channels;
using Jscd.Channels.Link;
using Jscd.Channels.Modems;
using Jscd.Scenarios;
using Jscd.Tests.Support;
using MathNet.Numerics.Statistics;

namespace Jscd.Tests.Channels;

[Trait("Kind", "Kernel")]
public class ModulationTests
{
    public static TheoryData<string> Complex => ["qpsk", "8psk", "16qam", "64qam", "256qam"];

    [Theory]
    [InlineData("qpsk", "01", 1, -1, 2)]
    [InlineData("16qam", "1011", -3, 3, 10)]
    [InlineData("16qam", "0110", 3, -1, 10)]
    [InlineData("64qam", "000000", 3, 3, 42)]
    [InlineData("64qam", "101101", -5, 7, 42)]
    [InlineData("256qam", "00000000", 5, 5, 170)]
    [InlineData("256qam", "01101011", 15, -7, 170)]
    public void Qam_has_the_bit_order_of_TS_38_211(string name, string bits, int inPhase, int quadrature, int meanSquare)
    {
        var point = Named(name).PointOf([.. bits.Select(bit => (byte)(bit - '0'))]);
        Assert.Equal(inPhase / Math.Sqrt(meanSquare), point.InPhase, 1e-6);
        Assert.Equal(quadrature / Math.Sqrt(meanSquare), point.Quadrature, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Complex))]
    public void The_mean_energy_is_1_and_nearest_points_differ_in_one_bit(string name)
    {
        var modulation = Named(name);
        var points = Enumerable
            .Range(0, 1 << modulation.Bits)
            .Select(label => modulation.PointOf([.. Enumerable.Range(0, modulation.Bits).Select(bit => (byte)((label >> bit) & 1))]))
            .ToArray();
        var pairs = (
            from a in Enumerable.Range(0, points.Length)
            from b in Enumerable.Range(0, a)
            let distance = float.Hypot(points[a].InPhase - points[b].InPhase, points[a].Quadrature - points[b].Quadrature)
            select (Distance: distance, Bits: int.PopCount(a ^ b))
        ).ToArray();
        float least = pairs.Min(pair => pair.Distance);
        Assert.Equal(1, points.Average(point => Math.Pow(float.Hypot(point.InPhase, point.Quadrature), 2)), 1e-6);
        Assert.True(least > 0.15);
        Assert.All(pairs.Where(pair => pair.Distance < 1.01 * least), pair => Assert.Equal(1, pair.Bits));
    }

    [Theory]
    [MemberData(nameof(Complex))]
    public void Both_demappers_agree_with_the_plain_reference(string name)
    {
        const int Symbols = 37;
        var (modulation, random) = (Named(name), new Random(1));
        float[] Draw(float least, float most) => [.. new float[64].Select(_ => float.Lerp(least, most, random.NextSingle()))];
        foreach (var (kind, variance) in from kind in Enum.GetValues<DemapperKind>() from v in new[] { 3, 0.05, 0.001 } select (kind, v))
        {
            var (x, y, gains) = (Draw(-1.5f, 1.5f), Draw(-1.5f, 1.5f), Draw(0.1f, 2));
            var llrs = new float[(Symbols * modulation.Bits) - 1];
            new Demapper(modulation, kind, variance).Demap(new ReceivedSymbols(x, y, gains), llrs);
            var reference = new ReferenceDemapper(modulation, kind, variance);
            foreach (var (at, llr) in llrs.Index())
            {
                var (symbol, bit) = Math.DivRem(at, modulation.Bits);
                double expected = reference.Llr(x[symbol], y[symbol], gains[symbol], bit);
                Assert.Equal(expected, llr, Math.Abs(expected) > 59 ? Math.Log(2) : 2e-3);
            }
        }
    }

    [Theory]
    [InlineData("awgn", "qpsk", 3.76e-6)]
    [InlineData("awgn", "8psk", 1.00e-3)]
    [InlineData("awgn", "16qam", 1.76e-3)]
    [InlineData("awgn", "64qam", 2.65e-2)]
    [InlineData("rayleigh", "qpsk", 2.32e-2)]
    [InlineData("rayleigh", "8psk", 3.66e-2)]
    [InlineData("rayleigh", "16qam", 4.23e-2)]
    [InlineData("rayleigh", "64qam", 7.68e-2)]
    [InlineData("rician", "bpsk", 3.30e-3)]
    public void Theory_and_the_channel_both_give_the_published_uncoded_rate_at_10_dB(string model, string modulation, double published)
    {
        var settings = Radio.Channel($"channel.model={model} channel.modulation={modulation} channel.ebn0-db=10");
        Assert.Equal(published, settings.RawErrorRate, 0.05 * published);

        // The rarest is out of a quick test's reach, so it is taken at a lower ratio and held to the theory.
        settings = published < 1e-4 ? settings.With(6, null) : settings;
        double[] towardTruth = Radio.TowardTruth(settings, (int)(4000 / settings.RawErrorRate));
        Assert.Equal(settings.RawErrorRate, towardTruth.Count(llr => llr < 0) / (double)towardTruth.Length, 0.05 * settings.RawErrorRate);
    }

    [Theory]
    [InlineData("channel.modulation=qpsk channel.esn0-db=0", 0.006)]
    [InlineData("channel.modulation=8psk channel.esn0-db=10", 0.02)]
    [InlineData("channel.modulation=16qam channel.esn0-db=10", 0.02)]
    [InlineData("channel.modulation=256qam channel.esn0-db=23", 0.03)]
    [InlineData("channel.modulation=qpsk channel.esn0-db=3 channel.model=rician", 0.006)]
    public void The_llrs_carry_the_stated_capacity_less_what_treating_bits_apart_loses(string keys, double tolerance)
    {
        var settings = Radio.Channel(keys);
        double carried = 1 - Radio.TowardTruth(settings, 600_001).Average(llr => Math.Log2(1 + Math.Exp(-llr)));
        Assert.Equal(settings.Capacity()!.Value, settings.Modulation.Bits * carried, tolerance);
    }

    [Fact]
    public void A_symbols_noise_does_not_depend_on_the_frames_length_and_is_fresh_in_each_round()
    {
        var channel = Radio.Channel("channel.modulation=qpsk").Create();
        double[] Llrs(Airing airing, int bits) => [.. Radio.Send(channel, airing, new byte[bits]).Select(llr => (double)llr)];
        Assert.Equal(Llrs(3, 1001), Llrs(3, 20_000)[..1001]);
        Assert.Equal(0, Correlation.Pearson(Llrs(3, 20_000), Llrs(new Airing(3, Round: 1), 20_000)), 0.03);
        Assert.Equal(0, Correlation.Pearson(Llrs(3, 20_000)[1..], Llrs(3, 20_000)[..^1]), 0.03);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Packets_hold_whole_symbols_and_between_them_each_bit_once(bool interleaves)
    {
        const int Bits = 1000;
        var packets = new SymbolPackets(Bits, packetBytes: 10, interleaves, bitsPerSymbol: 6);
        Assert.Equal([.. Enumerable.Repeat(10, 12), 9], packets.SizesInBytes());
        int[] Erased(int packet)
        {
            float[] llrs = [.. Enumerable.Repeat(1f, Bits)];
            packets.Erase([packet], llrs);
            Assert.All(llrs.Chunk(6), symbol => Assert.Single(symbol.Distinct()));
            return [.. Enumerable.Range(0, Bits).Where(bit => llrs[bit] == 0)];
        }

        Assert.Equal(Enumerable.Range(0, Bits), Enumerable.Range(0, packets.Count).SelectMany(Erased).Order());
    }

    // The kernel tests run at each vector width, and all must give these.
    [Theory]
    [InlineData("channel.modulation=256qam", "258f41100c97e398")]
    [InlineData("channel.modulation=8psk channel.demapper=max-log channel.model=rician channel.coherence=50", "5c6772288581f1f8")]
    [InlineData("channel.modulation=16qam channel.model=rayleigh channel.coherence=doppler channel.doppler=300Hz", "cb9eb0ec17137893")]
    [InlineData("channel.model=rician channel.coherence=doppler channel.doppler=50kHz", "4e0a3806a5e301f7")]
    public void The_llrs_are_the_same_on_every_processor(string keys, string hash)
    {
        byte[] bits = [.. Enumerable.Range(0, 10_007).Select(i => (byte)(int.PopCount(i * i) & 1))];
        float[] llrs = Radio.Send(Radio.Channel($"{keys} channel.esn0-db=10").Create(), new Airing(2, 80), bits);
        Assert.Equal(hash, Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(llrs.AsSpan())))[..16]);
    }

    private static Modulation Named(string name) => RadioKeys.Modulation.Kind.Parse("", name);
}
