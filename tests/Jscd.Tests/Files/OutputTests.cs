using System.Xml.Linq;
using Jscd.Core;
using Jscd.Studies.Results;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

public class OutputTests : Scratch
{
    [Theory]
    [InlineData("run --input small.png --out new.d --capture old.bin", "old.bin")]
    [InlineData("run --input small.png --out new.d --trace old.json", "old.json")]
    [InlineData("run --input small.png --out new.d --video-out old.y4m", "old.y4m")]
    [InlineData("run --input small.png --out .", "scenario.conf")]
    public async Task An_earlier_file_is_replaced_only_by_force(string command, string earlier)
    {
        SmallPicture();
        Write(earlier, "mine");
        (await Jscd(InFolder(command))).AssertRefused("--force");
        Assert.Equal("mine", File.ReadAllText(PathOf(earlier)));
        Assert.Equal(0, (await Jscd([.. InFolder(command), "--force"])).ExitCode);
        Assert.NotEqual("mine", File.ReadAllText(PathOf(earlier)));
    }

    [Theory]
    [InlineData("run --out new.d --capture a.bin --trace a.bin", "two outputs")]
    [InlineData("run --out new.d --trace new.d/summary.json", "two outputs")]
    [InlineData("run --out small.png/below", "cannot write")]
    [InlineData("encode small.png small.png/below.j2k", "cannot write")]
    public async Task An_output_that_cannot_be_made_is_refused(string command, string cause)
    {
        SmallPicture();
        (await Jscd(InFolder(command))).AssertRefused(cause);
    }

    [SkippableTheory]
    [InlineData("encode small.png /dev/full")]
    [InlineData("run --input small.png --out new.d --capture /dev/full")]
    [InlineData("run --input small.png --out new.d --trace /dev/full")]
    public async Task A_full_disk_is_named_in_one_line(string command)
    {
        Skip.IfNot(File.Exists("/dev/full"));
        SmallPicture();
        (await Jscd(InFolder(command))).AssertRefused("cannot write '/dev/full': No space left on device", exitCode: 1);
        Assert.True(!command.Contains("--trace") || File.Exists(PathOf("new.d/summary.json")));
    }

    [Theory]
    [InlineData("earlier")]
    [InlineData("")]
    public void A_file_that_is_never_finished_leaves_things_as_they_were(string earlier)
    {
        using (var file = new OutputFile(Write("a", earlier)))
        {
            file.Stream.Write("half"u8);
        }

        Assert.Equal(earlier, File.ReadAllText(Assert.Single(Directory.GetFiles(PathOf("")))));
    }

    [SkippableFact]
    public async Task A_files_name_stays_text_in_pages_charts_and_tables()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no such file names");
        const string Name = "@1+1\"<script>&.png";
        string vary = $"input.path={Write(Name, Pictures.Small)},{SmallPicture()}";
        _ = (await Jscd("sweep", "--vary", vary, "--vary", "seed=1,2", "--frames", "1", "--out", PathOf("sweep"), "--json")).Json;
        string page = File.ReadAllText(PathOf("sweep/report.html"));
        Assert.Equal((true, false), (page.Contains("&lt;script&gt;"), page.Contains("<script")));
        Assert.Contains(Directory.GetFiles(PathOf("sweep"), "*.svg"), chart => XDocument.Load(chart).Root!.Value.Contains(Name));
        Assert.Equal(
            "\"'@1+1\"\"<script>&.png\"\n-1.5\n",
            new TextTable(
                [Name],
                [
                    ["-1.5"],
                ]
            ).ToCsv()
        );
    }

    private string[] InFolder(string command) => [.. command.Split(' ').Select(word => word.Contains('.') ? PathOf(word) : word)];
}
