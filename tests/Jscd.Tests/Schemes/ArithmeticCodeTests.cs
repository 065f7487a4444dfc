using System.Buffers.Binary;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Schemes.Chase;
using Jscd.Schemes.Chase.Arithmetic;
using Jscd.Studies.ErrorRates;

namespace Jscd.Tests.Schemes;

public class ArithmeticCodeTests
{
    private static readonly ArithmeticCoder Quaternary = new(MemorylessSource.Quaternary);

    [Theory]
    [InlineData(0.2, 1.0 / 11)]
    [InlineData(0.5, 0.5)]
    [InlineData(1e-4, 1e-4)]
    [InlineData(1e-4, 0.5)]
    public void Any_packet_comes_back_and_takes_the_bits_of_its_probability(double zeroProbability, double endProbability)
    {
        var coder = new ArithmeticCoder(new MemorylessSource([zeroProbability, 1 - zeroProbability], 10), endProbability);
        byte[] stream = new byte[coder.BufferBytes],
            decoded = new byte[10];
        for (int word = 0; word < 1024; word++)
        {
            byte[] packet = [.. Enumerable.Range(0, 10).Select(i => (byte)((word >> i) & 1))];
            int length = coder.Encode(packet, stream);
            Assert.True(coder.Decode(stream, length, decoded, out float? cost));
            Assert.Equal(packet, decoded);

            // The coder rounds its probabilities to 20 bits, which shows for the rarest symbols.
            double nats = -Math.Log(endProbability) - packet.Sum(s => Math.Log(coder.Source.Probabilities[s] * (1 - endProbability)));
            Assert.Equal(nats, ((length - 2) * Math.Log(2)) + cost!.Value, zeroProbability < 0.01 ? 0.1 : 1e-3);
        }
    }

    [Fact]
    public void Exactly_the_streams_that_the_encoder_makes_are_valid()
    {
        var coder = new ArithmeticCoder(new MemorylessSource([0.3, 0.7], 7));
        byte[] stream = new byte[coder.BufferBytes],
            again = new byte[coder.BufferBytes],
            decoded = new byte[7];
        int valid = 0;
        for (int length = 1; length <= 19; length++)
        {
            for (uint bits = 0; bits < 1 << length; bits++)
            {
                BinaryPrimitives.WriteUInt32BigEndian(stream, bits << (32 - length));
                if (coder.Decode(stream, length, decoded, out float? cost) && cost is not null)
                {
                    Assert.Equal(length, coder.Encode(decoded, again));
                    Assert.Equal(again, stream);
                    valid++;
                }
            }
        }

        Assert.Equal(1 << 7, valid);
    }

    [Fact]
    public void The_mean_lengths_are_those_of_the_paper_and_set_the_rate()
    {
        var alone = new PacketExperiment(new PacketCoding(Quaternary, new ChaseRule(0, 1, 0)), seed: 1);
        var coded = new PacketExperiment(Coded(testBits: 0), seed: 1);

        Assert.Equal(1.93, alone.BitsPerSymbol, 0.01);
        Assert.Equal(0.87, coded.BitsPerSymbol, 0.01);
        Assert.Equal(1.75 / alone.BitsPerSymbol, alone.Rate, 1e-9);
        Assert.Equal(0.7219 * 2048 / (2 * ((2048 * coded.BitsPerSymbol) + 3)), coded.Rate, 1e-4);
    }

    [Fact]
    public void Without_the_length_test_a_candidate_costs_what_its_symbols_do()
    {
        var coder = new ArithmeticCoder(new MemorylessSource([0.3, 0.7], 7)) { ChecksLength = false };
        byte[] stream = new byte[coder.BufferBytes],
            decoded = new byte[7];
        List<double> rests = [];
        for (uint bits = 0; bits < 1 << 19; bits += 7)
        {
            BinaryPrimitives.WriteUInt32BigEndian(stream, bits << 13);
            if (coder.Decode(stream, 19, decoded, out float? cost) && cost is not null)
            {
                rests.Add(cost.Value + decoded.Sum(symbol => Math.Log(symbol == 0 ? 0.3 : 0.7)));
            }
        }

        Assert.InRange(rests.Count, 1000, 10_000);
        Assert.Equal(rests.Min(), rests.Max(), 2e-3);
    }

    // No search can mend an error outside the q least reliable bits, and a good check loses little beyond those packets.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    public async Task The_packet_error_rate_is_near_that_of_a_perfect_check(int testBits)
    {
        const int Packets = 8000;
        var experiment = new PacketExperiment(new PacketCoding(Quaternary, new ChaseRule(testBits, 1, 0)), seed: 1);
        var point = await experiment.MeasureAsync(6.5, new PacketEffort(Packets, Packets, 1), CancellationToken.None);

        var channel = new AwgnChannel(SignalToNoise.FromEsN0(point.EsN0Db, 1), seed: 2);
        var llrs = new float[(int)Math.Round(128 * experiment.BitsPerSymbol)];
        double bound = Enumerable
            .Range(0, Packets)
            .Average(packet =>
            {
                channel.Transmit(packet, new byte[llrs.Length], llrs);
                float worst = llrs.Min();
                return worst < 0 && llrs.Count(llr => Math.Abs(llr) < -worst) >= testBits ? 1 : 0;
            });
        Assert.InRange(point.Per, 0.85 * bound, 1.25 * bound);
    }

    [Fact]
    public async Task Iterating_beats_one_search_which_beats_tandem_on_any_number_of_threads()
    {
        Task<PacketErrorPoint> Measure(PacketCoding link, int threads = 1) =>
            new PacketExperiment(link, seed: 1).MeasureAsync(4, new PacketEffort(10_000, 4400, threads), CancellationToken.None);
        var (tandem, iterated) = (await Measure(Coded(0)), await Measure(Coded(4)));
        var once = await Measure(Coded(4) with { MaxIterations = 1 });

        Assert.True(iterated.PerCi95[1] < once.PerCi95[0] && once.PerCi95[1] < tandem.PerCi95[0], $"{iterated} {once} {tandem}");
        Assert.Equal(iterated.PacketErrors, (await Measure(Coded(4), threads: 2)).PacketErrors);
    }

    [Fact]
    public void A_crossing_is_interpolated_and_never_extrapolated()
    {
        static PacketErrorPoint At(double ebN0Db, double per) => new(ebN0Db, 0, 0, 0, per, []);
        PacketErrorPoint[] curve = [At(5, 1e-5), At(3, 1e-1), At(4, 1e-2), At(6, 0)];

        Assert.Equal(4 + (1.0 / 3), Crossing.OfRate(curve.Select(point => (point.EbN0Db, point.Per)), 1e-3)!.Value, 1e-9);
        Assert.Null(Crossing.OfRate(curve.Select(point => (point.EbN0Db, point.Per)), 1e-6));
        Assert.Null(Crossing.OfRate(curve.Select(point => (point.EbN0Db, point.Per)), 0.5));
    }

    [Fact]
    public void Bad_sources_are_refused()
    {
        Assert.Throws<InvalidInputException>(() => new MemorylessSource([0.5, 0.4], 10));
        Assert.Throws<InvalidInputException>(() => new MemorylessSource([1, 0], 10));
        Assert.Throws<InvalidInputException>(() => new MemorylessSource([0.5, 0.5], 0));
        Assert.Throws<InvalidInputException>(() => new ArithmeticCoder(MemorylessSource.Binary, 0));
    }

    private static PacketCoding Coded(int testBits) =>
        new(new ArithmeticCoder(MemorylessSource.Binary), new ChaseRule(testBits, 4, 4), ConvolutionalCode.Parse("15/13"));
}
