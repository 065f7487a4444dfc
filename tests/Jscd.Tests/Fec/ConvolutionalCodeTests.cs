using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Studies.ErrorRates;

namespace Jscd.Tests.Fec;

public class ConvolutionalCodeTests
{
    [Fact]
    public void The_eight_state_code_has_the_impulse_response_of_its_polynomials()
    {
        // (1 + D + D^3) / (1 + D^2 + D^3) = 1 + D + D^2 + D^3 + D^6 + D^8 + ..., by long division.
        var symbols = new byte[22];
        ConvolutionalCode.Parse("15/13").Encode([1, 0, 0, 0, 0, 0, 0, 0], symbols);

        Assert.Equal([1, 0, 0, 0, 0, 0, 0, 0], symbols.Take(16).Where((_, i) => i % 2 == 0));
        Assert.Equal([1, 1, 1, 1, 0, 0, 1, 0], symbols.Take(16).Where((_, i) => i % 2 == 1));
    }

    [Theory]
    [InlineData("7,5")]
    [InlineData("23,35")]
    [InlineData("171,133")]
    public void The_tail_brings_the_register_to_zero(string polynomials)
    {
        var code = ConvolutionalCode.Parse(polynomials);
        for (int word = 0; word < 256; word++)
        {
            var symbols = new byte[code.SymbolsFor(8)];
            code.Encode([.. Enumerable.Range(0, 8).Select(bit => (byte)((word >> bit) & 1))], symbols);
            Assert.Equal(0, symbols.Where((_, i) => i % 2 == 0).Aggregate(0, (state, input) => code.NextState(state, input)));
        }
    }

    [Theory]
    [InlineData("13,19", "not octal")]
    [InlineData("-13,15", "not octal")]
    [InlineData("13", "two octal polynomials")]
    [InlineData("13/", "two octal polynomials")]
    [InlineData("12,15", "feedback polynomial must be odd")]
    [InlineData("7,15", "feedback polynomial")]
    [InlineData("13,13", "forward polynomial")]
    [InlineData("13,0", "forward polynomial")]
    [InlineData("3,2", "memory is 1")]
    [InlineData("247,371", "too much memory")]
    [InlineData("777777777777777777777,1", "too much memory")]
    public void A_bad_code_is_refused_with_its_reason(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<InvalidInputException>(() => ConvolutionalCode.Parse(text)).Message);

    [Fact]
    public void The_interleaver_of_a_seed_never_changes_and_is_undone()
    {
        int[] plain = [.. Enumerable.Range(0, 10)],
            shuffled = new int[10],
            restored = new int[10];
        var interleaver = Interleaver.Random(10, seed: 1);
        interleaver.Interleave<int>(plain, shuffled);
        interleaver.Deinterleave<int>(shuffled, restored);

        Assert.Equal([9, 0, 1, 4, 8, 2, 3, 7, 6, 5], shuffled);
        Assert.Equal(plain, restored);
    }

    // The published rates rest on about 100 frame errors each, so they are themselves good to about 20%.
    [Theory]
    [InlineData(3, 3.19e-1)]
    [InlineData(4, 5.67e-2)]
    [InlineData(5, 4.21e-3)]
    public async Task Max_log_frame_error_rates_match_the_published_ones(double ebN0Db, double published)
    {
        var trial = new ConvolutionalTrial(ConvolutionalCode.Parse("23,33"), 1024, TrellisDecoder.MaxLog);
        var channel = new ChannelSettings(ChannelModel.Awgn, SignalToNoise.FromEbN0(ebN0Db, trial.Rate), true, 1);
        var point = await new ErrorRateMeter(trial, 100, 100_000).MeasureAsync(channel, 1, _ => { }, CancellationToken.None);

        Assert.Equal(1024.0 / 2056, trial.Rate);
        Assert.InRange(published, point.FerCi95[0] / 1.2, point.FerCi95[1] * 1.2);
    }
}
