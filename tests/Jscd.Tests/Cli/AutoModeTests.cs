using Jscd.Fec.Ldpc.Standards;
using Jscd.Scenarios.Modes;
using Jscd.Studies.Modes;
using Jscd.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Jscd.Tests.Cli;

public class AutoModeTests : Scratch
{
    private const string Auto = "ldpc.code=nr-auto";

    [Theory]
    [InlineData("channel.esn0-db=10", "nr-11904-8448 on 16qam")]
    [InlineData("channel.esn0-db=10.12 ldpc.target-wer=0.1", "nr-11136-8448 on 16qam")]
    [InlineData("channel.esn0-db=10.12", "nr-11904-8448 on 16qam")]
    [InlineData("channel.esn0-db=10.22", "nr-11136-8448 on 16qam")]
    [InlineData("channel.esn0-db=10.22 ldpc.target-wer=0.002", "nr-11904-8448 on 16qam")]
    [InlineData("channel.esn0-db=13 ldpc.margin-db=3", "nr-11904-8448 on 16qam")]
    [InlineData("channel.ebn0-db=5", "nr-11904-8448 on 16qam")]
    [InlineData("channel.esn0-db=60", "nr-9216-8448 on 256qam")]
    public void It_takes_the_mode_that_carries_most_within_the_target(string settings, string mode)
    {
        var choice = ModeChoice.Of(Defaults.With($"{Auto} {settings}"))!;
        Assert.Equal((mode, null), (choice.Mode.ToString(), choice.Caveat));
    }

    [Theory]
    [InlineData("channel.esn0-db=-9", "too low")]
    [InlineData("channel.model=rayleigh", "steady awgn")]
    [InlineData("ldpc.decoder=min-sum", "weaker")]
    [InlineData("channel.demapper=max-log", "weaker")]
    [InlineData("ldpc.schedule=layered ldpc.max-iterations=10", "weaker")]
    public void It_says_when_its_table_does_not_hold(string settings, string caveat) =>
        Assert.Contains(caveat, ModeChoice.Of(Defaults.With($"{Auto} {settings}"))!.Caveat);

    [Theory]
    [InlineData($"run --set {Auto} --set channel.modulation=qpsk", "chooses its own modulation")]
    [InlineData($"run --set {Auto} --set channel.model=bsc", "needs the awgn, rayleigh or rician channel")]
    [InlineData($"run --set {Auto} --set channel.model=rician --set channel.csi=off", "needs channel.csi = on")]
    [InlineData($"run --set {Auto} --set ldpc.target-wer=1e-6", "from 0.001 to 0.1")]
    [InlineData("run --set ldpc.code=nr-atuo", "nearest codes are nr-auto")]
    [InlineData("sweep --vary ldpc.target-wer=0.1,0.01", "ldpc.code = nr-auto")]
    public async Task What_it_cannot_choose_for_is_refused(string arguments, string cause) =>
        (await Jscd([.. arguments.Split(' '), "--out", NewPath()])).AssertRefused(cause);

    [Fact]
    public async Task A_run_is_that_of_the_mode_by_name_and_its_capture_replays()
    {
        const string Link = "channel.esn0-db=10 report.traced-frames=0";
        var capture = PathOf("link.capture");
        string[] run = ["run", "--input", SmallPicture(), "--out", NewPath(), "--capture", capture, "--json"];
        var auto = (await Jscd([.. run, .. Set($"{Auto} {Link}")])).Json;
        var named = await Run(SmallPicture(), $"{Link} ldpc.code={auto.At("channel.code")} channel.modulation=16qam");
        var replayed = (await Jscd("replay", capture, "--out", NewPath(), "--json")).Json;
        Assert.Equal(1, auto.Number("joint.intact_frames"));
        Assert.All([named, replayed], other =>
            Assert.Equal(
                (auto.Digest(), auto.Number("joint.iterations"), auto.Number("channel.ebn0_db")),
                (other.Digest(), other.Number("joint.iterations"), other.Number("channel.ebn0_db"))
            )
        );
    }

    [Fact]
    public async Task The_shipped_table_is_what_the_command_measures()
    {
        var shipped = File.ReadAllLines(Path.Combine(Needs.ProjectRoot, "hocon", "nr-auto.csv"));
        Assert.Equal(ModeLadder.All, ModeTable.BuiltIn.Select(row => row.Mode));

        // The highest rate is the quickest to measure.
        var path = Write("modes.csv", string.Join('\n', shipped[..^1]));
        Assert.Equal(ModeLadder.All.Count, (await Jscd("modes", "--measure", path, "--json")).Json.AsArray().Count);
        Assert.Equal(shipped, File.ReadAllLines(path));
        (await Jscd("modes", "--measure", Write("other.csv", "a,b\n"))).AssertRefused("is not a table of modes");
    }

    [Fact]
    public async Task Other_noise_gives_about_the_target_at_a_modes_threshold()
    {
        var row = ModeTable.BuiltIn.Single(row => row.Mode.Size == new CodeSize(10752, 8448) && row.Mode.Modulation.Bits == 6);
        string[] ber = ["ber", "--code", "nr-auto", "--target-wer", "0.1", "--max-frames", "240", "--json"];
        var point = (await Jscd([.. ber, "--esn0", $"{row.NeededEsN0Db(0.1):0.000}"])).Json[0]!;
        Assert.Equal((row.Mode.Code, "64qam"), ((string)point["code"]!, (string)point["modulation"]!));
        Assert.InRange(point.Number("fer"), 0.03, 0.14);
    }

    [Fact]
    public void A_fitted_waterfall_finds_a_known_one_and_its_interval_covers_it()
    {
        const int Trials = 200;
        var random = new Random(1);
        double truthDb = 5 - (0.1 * MeasuredMode.Probit(0.01));
        WordCount At(double db) => new(db, 300, Binomial.Sample(random, Normal.CDF(0, 1, (5 - db) / 0.1), 300));
        Threshold[] fits = [.. Enumerable.Range(0, Trials).Select(_ => new Waterfall([At(5), At(5.1), At(5.2)]).At(0.01))];
        Assert.Equal(truthDb, fits.Average(fit => fit.EsN0Db), 0.005);
        Assert.InRange(fits.Count(fit => Math.Abs(fit.EsN0Db - truthDb) <= fit.Ci95Db), 0.9 * Trials, 0.99 * Trials);
    }
}
