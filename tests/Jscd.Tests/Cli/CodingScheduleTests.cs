using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

/// <summary>Frames whose budget and code differ from the last one's.</summary>
public class CodingScheduleTests : Scratch
{
    [Fact]
    public async Task Each_frame_is_coded_as_a_run_with_its_rows_budget_and_code_would_code_it()
    {
        const string Settings = "input.fps=10 input.frames=3 channel.esn0-db=2.9";
        (double Bpp, string Code)[] rows = [(1, "unital-3648"), (0.5, "nr-2112-1056"), (2, "unital-3648")];
        var schedule = Write(
            "s.csv",
            $"time_ms,source.bpp,ldpc.code\n{string.Concat(rows.Select((row, at) => $"{100 * at},{row.Bpp},{row.Code}\n"))}"
        );
        var (picture, folder, capture) = (SmallPicture(), NewPath(), PathOf("run.capture"));
        var run = await Jscd([
            "run",
            "--input",
            picture,
            "--out",
            folder,
            "--json",
            "--capture",
            capture,
            .. Set($"{Settings} channel.schedule={schedule}"),
        ]);
        Assert.Equal(3, CsvColumn(folder, "joint_psnr_db").Distinct().Count());
        for (var frame = 0; frame < rows.Length; frame++)
        {
            var alone = NewPath();
            await Jscd([
                "run",
                "--input",
                picture,
                "--out",
                alone,
                .. Set($"{Settings} source.bpp={rows[frame].Bpp} ldpc.code={rows[frame].Code}"),
            ]);
            Assert.All(["joint_psnr_db", "separate_psnr_db"], column =>
                Assert.Equal(CsvColumn(alone, column)[frame], CsvColumn(folder, column)[frame])
            );
        }

        Assert.Equal(run.Json.Digest(), (await Jscd("replay", capture, "--out", NewPath(), "--json")).Json.Digest());
    }

    [Theory]
    [InlineData("ldpc.code", "nr-2112-1056", "scheme=chase", "only the ldpc scheme takes a code")]
    [InlineData("ldpc.code", "mine.alist", "", "not the name of a built-in code")]
    [InlineData("source.bpp", "-1", "", "source.bpp")]
    public async Task A_coding_that_cannot_apply_is_refused(string column, string value, string settings, string cause)
    {
        var schedule = Write("s.csv", $"time_s,{column}\n0,{value}\n");
        (
            await Jscd(["run", "--input", SmallPicture(), "--out", NewPath(), .. Set($"{settings} channel.schedule={schedule}")])
        ).AssertRefused(cause);
    }
}
