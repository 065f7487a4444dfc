using System.Net;
using System.Text.RegularExpressions;
using Jscd.Imaging;
using Jscd.Tests.Memory;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class ReportTests : Scratch
{
    [Theory]
    [InlineData("scheme=ldpc", "LDPC|codeblock|has feedback|Iterations", "Reed-Solomon|convolutional|restart|RFC 5371")]
    [InlineData("scheme=ulp", "Reed-Solomon|codeblock|guessed", "LDPC|convolutional|restart|RFC 5371|Iterations")]
    [InlineData("scheme=chase", "convolutional|codeblock|BCJR", "LDPC|Reed-Solomon|restart|RFC 5371")]
    [InlineData("scheme=vlc", "convolutional|restart interval|MCUs discarded", "LDPC|Reed-Solomon|JPEG 2000|codeblock|wavelet|Passes")]
    [InlineData("scheme=plain", "RFC 5371|Packet error rate|no feedback", "LDPC|Reed-Solomon|restart|codeword|has feedback")]
    [InlineData("feedback.rule=none compare=off", "LDPC|no feedback", "has feedback|eparate|Joint decoding")]
    [InlineData("scheme=ulp feedback.rule=none", "Reed-Solomon|Expected PSNR", "has feedback|Backtracks")]
    public async Task It_explains_only_the_scheme_that_ran(string settings, string said, string unsaid)
    {
        // The scenario at its foot lists the keys of every scheme.
        var page = (await Report("run", SmallPicture(), Set(settings))).Split("<details>")[0];
        var words = Regex.Replace(page, "<[^>]*>", " ");
        Assert.All(said.Split('|'), text => Assert.Contains(text, words));
        Assert.All(unsaid.Split('|'), text => Assert.DoesNotContain(text, words));
    }

    [Theory]
    [InlineData("run", "")]
    [InlineData("sweep", "--vary seed=1,2")]
    public async Task Only_what_would_mislead_is_a_warning(string command, string options)
    {
        string[] arguments = [.. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. Set("input.frames=3 channel.ebn0-db=4")];
        var plain = await Report(command, SmallPicture(), [.. arguments, .. Set("link.rate=400kbit/s deadline=150ms")]);
        Assert.Contains("scored as mid-grey", plain);
        Assert.Empty(Warnings(plain));

        var bound = await Report(command, SmallPicture(), [.. arguments, .. Set("feedback.detector=ideal")]);
        Assert.Contains("saw what was sent", Assert.Single(Warnings(bound)));
    }

    [Theory]
    [InlineData(3, "delivered")]
    [InlineData(-5, "dropped")]
    public async Task A_clip_shows_its_worst_frame_as_well_as_the_first(int fadeDb, string status)
    {
        var clip = Pans.Write(PathOf("pan.y4m"), 5);
        var schedule = Write("fade.csv", $"time_ms,ebn0_db\n0,8\n110,{fadeDb}\n150,8\n");
        string[] link = Set($"input.fps=25 channel.schedule={schedule}");
        var page = await Report("run", clip, [.. link, "--capture", PathOf("capture")]);

        var worst = page.Split("<h2>").Single(part => part.StartsWith("The worst frame", StringComparison.Ordinal));
        var pictures = Regex.Matches(worst, "base64,([^\"]*)").Select(match => Picture(match.Groups[1].Value)).ToArray();
        var psnrsDb = CsvColumn(PathOf("report"), "joint_psnr_db").Select(cell => double.Parse(cell, null)).ToArray();
        Assert.Contains("by PSNR at the joint receiver: frame 3<", worst);
        Assert.Equal((3, psnrsDb.Min()), (pictures.Length, psnrsDb[3]));
        Assert.Equal(psnrsDb[3], PictureQuality.PsnrDb(pictures[0], pictures[2]), 1e-9);
        Assert.Equal(status == "dropped", worst.Contains("The frame was dropped, and this stood in for it."));
        Assert.Equal(4, Regex.Count(page, "blocks damaged|the frame was not shown"));

        Assert.Contains("by what was lost at the joint receiver: frame 3<", await Report("replay", PathOf("capture"), []));
    }

    [Fact]
    public async Task Stills_have_no_worst_frame_and_a_clip_says_when_it_is_the_first()
    {
        Assert.DoesNotMatch("worst frame|none was worse", await Report("run", SmallPicture(), Set("input.frames=4 channel.ebn0-db=3")));

        var schedule = Write("loss.csv", "time_ms,loss\n0,1\n10,0\n");
        var page = await Report("run", Pans.Write(PathOf("pan.y4m"), 3), Set($"scheme=plain channel.schedule={schedule}"));
        Assert.Contains("The first frame, and none was worse", page);
        Assert.DoesNotContain("The worst frame", page);
    }

    private static string[] Warnings(string page) =>
        [.. Regex.Matches(page, "<p class=\"warning\">(.*?)</p>").Select(match => match.Groups[1].Value)];

    private Picture Picture(string base64)
    {
        File.WriteAllBytes(PathOf("figure.png"), Convert.FromBase64String(base64));
        return PictureFile.Read(PathOf("figure.png"));
    }

    private async Task<string> Report(string command, string input, string[] more)
    {
        var folder = PathOf("report");
        var outcome = await Jscd([
            command,
            .. command == "replay" ? [input] : (string[])["--input", input],
            "--out",
            folder,
            "--force",
            .. more,
        ]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return WebUtility.HtmlDecode(File.ReadAllText(Path.Combine(folder, "report.html")));
    }
}
