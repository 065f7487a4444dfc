using Jscd.Scenarios;
using Jscd.Studies.Sweeps;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class RadioSweepTests : Scratch
{
    [Fact]
    public void Links_that_differ_are_different_points_of_a_checkpoint()
    {
        string[] links =
        [
            "",
            "ldpc.code=regular-3648",
            "ldpc.code=nr-2400-1200",
            "ldpc.code=nr-2424-1200",
            "ldpc.code=nr-2400-1200 channel.modulation=qpsk",
            "ldpc.code=nr-auto",
            "ldpc.code=wifi-648-324",
            "ldpc.code=wifi-648-432",
            "ldpc.code=ccsds-2048-1024",
            "ldpc.code=dvbs2-16200-14400",
            "channel.model=rayleigh",
            "channel.model=rayleigh channel.coherence=frame",
            $"channel.schedule={Write("a.csv", "time_s,ldpc.code\n0,wifi-648-324\n")}",
            $"channel.schedule={Write("b.csv", "time_s,ldpc.code\n0,wifi-648-432\n")}",
        ];
        var input = SweepInput.Of(Defaults.With($"input.path={SmallPicture()}"));
        PointIdentity IdentityOf(string link) => PointIdentity.Of(RunSetup.Of(Defaults.With(link)), input);
        Assert.Distinct(links.Select(link => IdentityOf(link).Fingerprint()));

        // Another table may choose another mode for the same keys.
        Assert.Matches(@"^nr-\d+-8448$", IdentityOf("ldpc.code=nr-auto").Keys["ldpc.code"]);

        // Released checkpoints name no code, whether they know it by its matrix or have no use for it.
        Assert.DoesNotContain("ldpc.code", IdentityOf("ldpc.code=regular-3648").Keys.Keys);
        Assert.DoesNotContain("ldpc.code", IdentityOf("ldpc.code=regular-3648 scheme=chase").Keys.Keys);
    }

    [Fact]
    public async Task A_sweep_resumes_each_standard_code_with_its_own_frames()
    {
        const string Link = "channel.modulation=qpsk channel.esn0-db=2.5 ldpc.max-iterations=10 compare=off";
        var folder = NewPath();
        string[] sweep = ["sweep", "--input", SmallPicture(), "--json", "--out", folder, .. Set(Link), "--vary"];
        _ = (await Jscd([.. sweep, "ldpc.code=wifi-648-324", "--frames", "1"])).Json;
        (await Jscd([.. sweep, "ldpc.code=wifi-648-540", "--frames", "1"])).AssertRefused("holds points that this command does not");
        var points = (await Jscd([.. sweep, "ldpc.code=wifi-648-324,wifi-648-540", "--frames", "2"])).Json;
        var alone = await Run(SmallPicture(), $"{Link} ldpc.code=wifi-648-540 input.frames=2");
        Assert.Equal(alone.Digest(), points[1]!.Digest());
        Assert.NotEqual(alone.Digest(), points[0]!.Digest());
    }

    [SkippableFact]
    public async Task Kodak_at_10_dB_beats_DeepJSCC_and_is_drawn_beside_it()
    {
        var folder = NewPath();
        string[] sweep = ["sweep", "kodak", "--input", Needs.Shared("images/kodak"), "--out", folder, "--json"];
        var point = (await Jscd([.. sweep, "--vary", "channel.esn0-db=10", "--set", "compare=off"])).Json[0]!;
        Assert.Equal((24, "protected"), (point.Number("frames.sent"), (string)point["headers"]!));
        Assert.InRange(point.Number("channel.uses_per_frame"), 0, 768 * 512 * 3 / 16);
        Assert.InRange(point.Number("joint.psnr_db"), 32.1, point.Number("capacity_bound_psnr_db"));
        Assert.Contains("DeepJSCC", File.ReadAllText(Path.Combine(folder, "psnr.svg")));
    }

    [Theory]
    [InlineData("--vary channel.esn0-db=10", "the 24 pictures of the Kodak set")]
    [InlineData("--vary channel.esn0-db=10 --set channel.uses-per-pixel=0.25", "a bandwidth ratio of 1/16")]
    [InlineData("--vary channel.esn0-db=10 --set channel.model=rician", "a steady awgn channel")]
    [InlineData("--vary seed=1,2 --set channel.esn0-db=10", "a sweep of channel.esn0-db")]
    public async Task The_published_curves_are_not_drawn_beside_another_experiment(string arguments, string need)
    {
        var folder = NewPath();
        var outcome = await Jscd(["sweep", "kodak", "--input", SmallPicture(), "--frames", "1", "--out", folder, .. arguments.Split(' ')]);
        Assert.Contains($"left out, since they need {need}", outcome.Out);
        Assert.DoesNotContain("DeepJSCC", File.ReadAllText(Path.Combine(folder, "psnr.svg")));
    }
}
