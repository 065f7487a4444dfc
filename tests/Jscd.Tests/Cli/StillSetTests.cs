using Jscd.Imaging;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class StillSetTests : Scratch
{
    private static readonly string[] Names = ["1-wide.png", "2-tall.png", "10-deep.png"];

    [Theory]
    [InlineData("channel.ebn0-db=7")]
    [InlineData("scheme=ulp ulp.packet-bytes=20 ulp.parity=equal channel.loss=0.01")]
    [InlineData("scheme=chase channel.ebn0-db=9")]
    [InlineData("scheme=vlc channel.ebn0-db=9")]
    public async Task Each_picture_scores_what_it_would_alone(string link)
    {
        var (set, folder, settings) = (MixedStills(), NewPath(), $"{link} report.traced-frames=0 compare=off");
        var outcome = await Jscd(["run", "--input", set, "--out", folder, .. Set($"{settings} input.frames=4")]);
        Assert.Contains("not all sent equally often", outcome.Out);
        Assert.Equal([.. Names, Names[0]], CsvColumn(folder, "name"));
        foreach (var (name, psnrDb) in Names.Zip(CsvColumn(folder, "joint_psnr_db").Select(double.Parse)))
        {
            Assert.Equal((await Run(Path.Combine(set, name), settings)).Number("clean_psnr_db"), psnrDb);
        }
    }

    [Fact]
    public async Task A_lost_picture_is_mid_grey_of_its_own_format()
    {
        var set = MixedStills();
        var run = await Run(set, "channel.ebn0-db=-10 ldpc.max-iterations=2");
        var pictures = Names.Select(name => PictureFile.Read(Path.Combine(set, name)));
        Assert.Equal(3, run.Number("frames.dropped"));
        Assert.Equal(pictures.Average(one => PictureQuality.PsnrDb(one, Picture.MidGrey(one.Format))), run.Number("joint.psnr_db"), 1e-9);
    }

    [Fact]
    public async Task Pictures_of_one_size_are_a_clip_unless_the_key_says_otherwise()
    {
        Directory.CreateDirectory(PathOf("equal"));
        Write("equal/1.png", Pictures.Small);
        Write("equal/2.png", Pictures.Small);
        string link = $"channel.schedule={Write("fade.csv", "time_ms,ebn0_db\n0,9\n40,-10\n")} ldpc.max-iterations=5";
        var clip = await Run(PathOf("equal"), link);
        var stills = await Run(PathOf("equal"), $"{link} input.folder=stills");
        Assert.Equal(clip.Number("clean_psnr_db"), clip.Number("joint.psnr_p5_db"));
        Assert.Equal(PictureQuality.PsnrDb(Pictures.Small, Picture.MidGrey(Pictures.Small.Format)), stills.Number("joint.psnr_p5_db"));
    }

    [Fact]
    public async Task A_sweep_sends_the_whole_set_at_each_point_and_bounds_its_mean()
    {
        var (set, folder) = (MixedStills(), NewPath());
        const string Link = "channel.modulation=qpsk channel.uses-per-pixel=0.5 ldpc.max-iterations=8";
        string[] sweep = ["sweep", "--vary", "channel.esn0-db=6,9", "--json", .. Set(Link)];
        var points = (await Jscd([.. sweep, "--input", set, "--out", folder])).Json;
        Assert.Equal([.. Names, .. Names], CsvColumn(folder, "name"));
        Assert.Equal(["6", "6", "6", "9", "9", "9"], CsvColumn(folder, "channel.esn0-db"));
        Assert.Equal((await Run(set, $"{Link} channel.esn0-db=6")).Digest(), points[0]!.Digest());

        double sum = 0;
        foreach (string name in Names)
        {
            var alone = await Jscd([.. sweep, "--input", Path.Combine(set, name), "--frames", "1", "--out", NewPath()]);
            sum += alone.Json[1]!.Number("capacity_bound_psnr_db");
        }

        Assert.Equal(sum / 3, points[1]!.Number("capacity_bound_psnr_db"), 1e-9);
        var stopped = await Jscd([.. sweep, "--input", set, "--out", NewPath(), "--frame-errors", "1", "--frames", "9"]);
        Assert.Equal((3, "frame-errors"), (stopped.Json[0]!.Number("frames.sent"), (string)stopped.Json[0]!["stopped_by"]!));
    }

    [Fact]
    public async Task What_needs_one_format_refuses_a_set()
    {
        string[] run = ["run", "--input", MixedStills(), "--out", NewPath()];
        (await Jscd([.. run, "--capture", NewPath()])).AssertRefused("--capture holds frames of one format");
        (await Jscd([.. run, "--video-out", NewPath()])).AssertRefused("--video-out holds frames of one format");
        (await Jscd([.. run, .. Set("input.folder=clip")])).AssertRefused("but 1-wide.png is 192 x 128");
        (await Jscd("run", "--input", "builtin-clip", "--set", "input.folder=stills")).AssertRefused("this input is a clip");
    }
}
