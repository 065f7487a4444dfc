using Jscd.Actors;
using Jscd.Core;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class RadioCommandTests : Scratch
{
    private const string Slow = "channel.model=rayleigh channel.coherence=doppler channel.doppler=3Hz channel.symbol-rate=2MHz";

    [Theory]
    [InlineData("ldpc", "8psk", 3)]
    [InlineData("chase", "16qam", 4)]
    [InlineData("vlc", "64qam", 6)]
    public async Task A_channel_use_is_one_symbol(string scheme, string modulation, int bits)
    {
        const double Budget = 0.5 * 192 * 192;
        string common = $"scheme={scheme} channel.esn0-db=25 report.traced-frames=0";
        var run = await Run(SmallPicture(), $"{common} channel.modulation={modulation} channel.uses-per-pixel=0.5");
        var bpsk = await Run(SmallPicture(), $"{common} channel.uses-per-pixel={0.5 * bits}");
        Assert.Equal((bpsk.Digest(), modulation), (run.Digest(), (string)run.At("channel.modulation")!));
        Assert.Equal(Math.Ceiling(bpsk.Number("channel.uses_per_frame") / bits), run.Number("channel.uses_per_frame"));
        Assert.InRange(run.Number("channel.uses_per_frame"), 0.95 * Budget, Budget);
        Assert.Equal(25 - (10 * Math.Log10(bits * run.Number("channel.code_rate"))), run.Number("channel.ebn0_db"), 1e-9);
    }

    [Theory]
    [InlineData("scheme=ulp channel.loss=0.1 channel.modulation=qpsk", "does not apply to the ulp scheme")]
    [InlineData("channel.model=bsc channel.modulation=16qam", "does not apply to the bsc channel")]
    [InlineData("channel.model=bernoulli channel.loss=0.1 channel.modulation=qpsk", "does not apply to the bernoulli channel")]
    [InlineData("channel.model=rayleigh channel.csi=off channel.modulation=16qam", "needs channel.csi = on")]
    [InlineData("channel.modulation=32qam", "bpsk, qpsk, 8psk, 16qam, 64qam or 256qam")]
    [InlineData("channel.doppler=10Hz", "channel.doppler does not apply to the awgn channel")]
    [InlineData("channel.coherence=frame", "channel.coherence does not apply to the awgn channel")]
    [InlineData("channel.model=rayleigh channel.rice-k=2", "it needs rician")]
    [InlineData("channel.model=rayleigh channel.coherence=0", "symbol, a count of symbols, frame or doppler")]
    [InlineData("channel.model=rayleigh channel.doppler=10Hz", "needs channel.coherence = doppler")]
    [InlineData("channel.model=rayleigh channel.coherence=doppler", "needs channel.doppler")]
    [InlineData($"{Slow} channel.doppler=1.1MHz", "more than half of the 2000000 symbols a second")]
    [InlineData($"{Slow} channel.doppler=5mHz", "must be unset, or a frequency")]
    [InlineData("source.resilience=off", "needs feedback.rule = none")]
    [InlineData("source.resilience=off feedback.rule=none scheme=chase", "only for the ldpc scheme")]
    public async Task What_makes_no_sense_is_refused_in_one_line(string settings, string cause) =>
        (await Jscd(["run", "--out", NewPath(), .. Set(settings)])).AssertRefused(cause);

    [Fact]
    public void A_users_channel_takes_no_modulation() =>
        Assert.Contains(
            "its own modulator",
            Assert.Throws<InvalidInputException>(() => Emulator.Link(Defaults.With("channel.modulation=qpsk"), new Silence())).Message
        );

    [Fact]
    public async Task Ber_takes_a_modulation_and_either_ratio()
    {
        string[] common = ["ber", "--code", "uncoded", "--modulation", "16qam", "--frame-errors", "2000", "--json"];
        var point = (await Jscd([.. common, "--esn0", "16.0206"])).Json[0]!;
        Assert.Equal(10, point.Number("ebn0_db"), 1e-4);
        Assert.Equal(1.76e-3, point.Number("ber"), 0.05 * 1.76e-3);
        (await Jscd(common)).AssertRefused("--ebn0 or --esn0");
        (await Jscd([.. common, "--esn0", "1", "--ebn0", "1"])).AssertRefused("give only one");
    }

    [Fact]
    public async Task Slow_fading_is_named_and_plotted_and_its_capture_replays()
    {
        var (folder, replayed, capture) = (NewPath(), NewPath(), PathOf("link.capture"));
        var settings = Set($"{Slow} channel.modulation=16qam channel.esn0-db=18 input.frames=12 feedback.rule=adaptive");
        var run = (await Jscd(["run", "--input", SmallPicture(), "--out", folder, "--capture", capture, "--json", .. settings])).Json;
        Assert.Contains("Doppler spectrum of 3 Hz", (string)run.At("channel.fading")!);
        Assert.Contains("The SNR that each frame met", File.ReadAllText(Path.Combine(folder, "report.html")));
        Assert.Equal(run.Digest(), (await Jscd("replay", capture, "--out", replayed, "--json")).Json.Digest());
        Assert.Equal(CsvColumn(folder, "actual_esn0_db"), CsvColumn(replayed, "actual_esn0_db"));

        // This code needs about 12 dB.
        double[] Numbers(string column) => Array.ConvertAll(CsvColumn(folder, column), double.Parse);
        var frames = Numbers("actual_esn0_db").Zip(Numbers("separate_bit_errors")).OrderBy(frame => frame.First).ToArray();
        Assert.True(frames[0] is ( < 10, > 0) && frames[^1] is ( > 14, 0), string.Join(' ', frames));
    }

    [Fact]
    public async Task A_run_within_one_fade_does_not_claim_to_know_the_mean()
    {
        const string Link = "channel.ebn0-db=25 input.frames=10 compare=off report.traced-frames=0";
        var run = await Run(SmallPicture(), $"{Slow} {Link} channel.doppler=0.01Hz");
        Assert.Equal(10, run.Number("joint.intact_frames"));
        Assert.True(run.Number("joint.psnr_ci95_db") > 15 && (double)run.At("joint.wer_ci95")![1]! > 0.9, run.ToJsonString());

        const string Ber = "ber --code uncoded --ebn0 40 --channel rayleigh --coherence doppler --doppler 0.01Hz --max-frames 999 --json";
        var point = await Jscd(Ber.Split(' '));
        Assert.True((double)point.Json[0]!["fer_ci95"]![1]! > 0.9);
    }

    private sealed class Silence : IChannelModel
    {
        public void Transmit(ChannelState state, ReadOnlySpan<byte> bits, Span<float> llrs) { }
    }
}
