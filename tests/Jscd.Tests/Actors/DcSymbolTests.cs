using Jscd.Channels;
using Jscd.Fec.Convolutional;
using Jscd.Imaging;
using Jscd.Jpeg.Codes;
using Jscd.Studies.ErrorRates;
using Jscd.Tests.Support;

namespace Jscd.Tests.Actors;

public sealed class DcSymbolTests
{
    private static readonly ConvolutionalCode Inner = ConvolutionalCode.Parse("35/23");
    private static readonly byte[] Symbols = DcSymbolTrial.SymbolsOf(Pictures.Small);

    [Fact]
    public void The_edit_distance_is_that_of_the_full_table()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 2000; trial++)
        {
            byte[] left = random.GetItems<byte>([0, 1, 2], random.Next(12)),
                right = random.GetItems<byte>([0, 1, 2], random.Next(12));
            int[] row = [.. Enumerable.Range(0, right.Length + 1)];
            foreach (byte symbol in left)
            {
                int[] above = [.. row];
                row[0]++;
                for (int i = 1; i < row.Length; i++)
                {
                    row[i] = Math.Min(Math.Min(above[i], row[i - 1]) + 1, above[i - 1] + (symbol == right[i - 1] ? 0 : 1));
                }
            }

            Assert.Equal(row[^1], EditDistance.Between(left, right));
        }
    }

    [Fact]
    public void The_symbols_are_the_sizes_of_the_differences_between_blocks()
    {
        // The standard's DC step of 16 makes a level of every 2 in brightness.
        int[] brightness = [128, 130, 130, 116, 244];
        Assert.Equal([0, 1, 0, 3, 7], DcSymbolTrial.SymbolsOf(Pictures.Make(40, 8, 1, 8, (x, _, _) => brightness[x / 8])));
    }

    [Fact]
    public async Task Every_code_spends_the_same_energy_on_a_frame()
    {
        DcSymbolTrial huffman = DcSymbolTrial.Separate(Symbols, Inner),
            longer = Joint("printed", Symbols);
        Assert.True(longer.CodedBits > huffman.CodedBits);
        Assert.Equal(await EnergyAsync(huffman), await EnergyAsync(longer), 1e-6);

        static async Task<double> EnergyAsync(DcSymbolTrial trial) =>
            Inner.SymbolsFor(trial.CodedBits) / (await MeasureAsync(trial, 3, maxFrames: 1)).Snr.NoiseVariance;
    }

    [SkippableFact]
    public async Task Iterating_the_distance_2_code_beats_the_Huffman_code_on_Lena()
    {
        byte[] symbols = DcSymbolTrial.SymbolsOf(PictureFile.Read(Needs.Shared("images/classic/lena256.pgm")));
        SymbolErrorRate[] ours = (await MeasureAsync(Joint("distance-2", symbols), 2, maxFrames: 48)).ByIteration;
        Assert.Equal(1024, symbols.Length);
        Assert.True(ours[^1].RateCi95[1] < ours[0].RateCi95[0]);
        foreach (DcSymbolTrial rival in new[] { Joint("huffman", symbols), DcSymbolTrial.Separate(symbols, Inner) })
        {
            Assert.True(ours[^1].RateCi95[1] < (await MeasureAsync(rival, 2, maxFrames: 48)).ByIteration[^1].RateCi95[0]);
        }
    }

    [Fact]
    public async Task The_result_does_not_depend_on_the_threads_and_a_stop_gives_the_figures_so_far()
    {
        var meter = new SymbolErrorMeter(Joint("printed", Symbols), damagedFrames: 37, maxFrames: 1000);
        SymbolErrorPoint one = await meter.MeasureAsync(2, ChannelModel.Awgn, 1, threads: 1, default);
        Assert.Equivalent(one, await meter.MeasureAsync(2, ChannelModel.Awgn, 1, threads: 3, default));
        Assert.Equal(37, one.ByIteration[^1].DamagedFrames);
        Assert.InRange((await meter.MeasureAsync(2, ChannelModel.Awgn, 1, 1, new CancellationToken(true))).Frames, 1, one.Frames - 1);
    }

    [Fact]
    public void A_crossing_is_interpolated_in_the_logarithm_and_never_extrapolated()
    {
        SymbolErrorPoint[] curve = [Point(1, 1e-1), Point(2, 1e-2), Point(3, 1e-4), Point(4, 0)];
        Assert.Equal(2.5, Crossing.OfRate(curve.Select(point => (point.Snr.EbN0Db, point.ByIteration[^1].Rate)), 1e-3)!.Value, 1e-9);
        Assert.Null(Crossing.OfRate(curve.Select(point => (point.Snr.EbN0Db, point.ByIteration[^1].Rate)), 1e-5));

        static SymbolErrorPoint Point(double ebN0Db, double rate) => new(SignalToNoise.FromEbN0(ebN0Db, 0.5), 1, [new(0, 0, rate, [])]);
    }

    private static DcSymbolTrial Joint(string code, byte[] symbols) =>
        DcSymbolTrial.Joint(symbols, ScanCodes.LoadDc(code).Luminance, Inner, BcjrKind.Exact, iterations: 4);

    private static Task<SymbolErrorPoint> MeasureAsync(DcSymbolTrial trial, double ebN0Db, int maxFrames) =>
        new SymbolErrorMeter(trial, maxFrames, maxFrames).MeasureAsync(ebN0Db, ChannelModel.Awgn, seed: 1, threads: 2, default);
}
