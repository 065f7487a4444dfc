using System.Globalization;
using Akka.Configuration;
using Jscd.Actors;
using Jscd.Clusters.Hosting;
using Jscd.Core;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Ulp.Parity;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

/// <summary>Text files as people and their spreadsheets save them.</summary>
public class UsersTextTests : Scratch
{
    [Theory]
    [InlineData("sep=;\ntime_ms;loss\n0;0\n1,500;0,25\n")]
    [InlineData("time_ms,loss,Note\n0,0,clear\n1.5,0.25\n")]
    [InlineData(",time_ms,,loss\n0,0,,0\n1,1.5,,0.25 # fading\n")]
    [InlineData("time_ms,speed,ebn0_db,loss\n0,50,4,0\n1.5,80,4,0.25\n")]
    public void A_schedule_may_have_what_a_spreadsheet_adds(string text)
    {
        var schedule = new ChannelSchedule(text, "f");
        Assert.Equal((0, 0.25), (schedule.At(1.4).Loss, schedule.At(1.5).Loss));
    }

    [Theory]
    [InlineData("time_s,loss\n#N/A,0.1\n1,0\n", "f:2: time_s must be a number from 0 to 1000000000, not '#N/A'")]
    [InlineData("time_s,ebno_db,loss\n0,4,0\n", "f:1: 'ebno_db' is not a column")]
    [InlineData("time_s,loss,ldpc.cod\n0,0,nr-6336-4224\n", "f:1: 'ldpc.cod' is not a column")]
    [InlineData("time_s,loss,snr\n0,0,4 dB\n1,0,n/a\n", "f:1: 'snr' is not a column")]
    [InlineData("time_ms,loss\n\"1,000\",0\n", "f:2: the comma in '1,000' may mark thousands")]
    public void An_ambiguous_schedule_is_refused(string text, string message) =>
        AssertRefused(message, () => new ChannelSchedule(text, "f"));

    [Fact]
    public void A_list_may_have_quotes_and_exponents_but_a_spreadsheets_error_is_no_comment()
    {
        Assert.Equal([4, 3], ParityPattern.FromFile("########\n\"4\",\"3\" #NUMBERS\n", "f", 255, 2));
        Assert.Equal([44, 3], ParityPattern.FromFile("4.4000000e+01 3.0", "f", 255, 2));
        AssertRefused("not '3.5'", () => ParityPattern.FromFile("4 3.5", "f", 255, 2));
        AssertRefused("not '2.000'", () => ParityPattern.FromFile("4 2.000", "f", 255, 2));
        AssertRefused("not '#DIV/0!'", () => ParityPattern.FromFile("4\n#DIV/0!\n3\n", "f", 255, 2));
    }

    [Fact]
    public async Task A_path_from_Windows_is_found_in_any_letter_case_unless_it_names_a_drive()
    {
        Directory.CreateDirectory(PathOf("Mes données"));
        Write("Mes données/seed.conf", "jscd.seed = 9${JSCD.Seed}");
        Assert.Equal("91", Scenario.Load(Write("a.conf", @"INCLUDE ""MES DONNÉES\\Seed.CONF"""))["seed"]);
        (await Jscd("run", Write("b.conf", @"jscd.input.path = C:\no\a.png"))).AssertRefused(
            OperatingSystem.IsWindows() ? "no such" : "drive letters"
        );
    }

    [Theory]
    [InlineData("time_s,loss,where\n0,0.1,open road\n1,0.5,\"2nd tunnel, 300 m\"\n2,0\n")]
    [InlineData("Ort;time_s;loss\nBrücke;0;0,1\n;1;0,5\nA7;2;0\n")]
    public void A_schedule_passes_over_a_column_of_remarks(string text) =>
        Assert.Equal([0.1, 0.5, 0], ((double[])[0, 1000, 2000]).Select(ms => new ChannelSchedule(text, "f").At(ms).Loss));

    [Fact]
    public void Akka_gets_its_settings_in_a_spelling_that_it_reads()
    {
        Config akka = ConfigurationFactory.ParseString(
            AkkaBlock.Of(Scenario.Load(Write("a.conf", "Akka { LogLevel = ERROR, x { a = yes, b = True, size = 64KB, Time = 2000us } }")))
        );
        Assert.Equal(("ERROR", true, true), (akka.GetString("akka.loglevel"), akka.GetBoolean("akka.x.a"), akka.GetBoolean("akka.x.b")));
        Assert.Equal((64_000, TimeSpan.FromMilliseconds(2)), (akka.GetByteSize("akka.x.size"), akka.GetTimeSpan("akka.x.Time")));
    }

    [Theory]
    [InlineData("a = [${a}, ${a}]\n", 31, "a list is longer")]
    [InlineData("a = [${a}]\n", 40, "nest more than 32")]
    [InlineData("a = ${a}${a}\n", 60, "a value is longer")]
    [InlineData("a = 1\n", 10_000, "at most 10000 settings")]
    [InlineData("a {\n", 40, "nest more than 32")]
    public void A_scenario_that_grows_without_bound_is_refused(string line, int times, string message) =>
        AssertRefused(message, () =>
            Scenario.Load(Write("a.conf", $"a = x\n{string.Concat(Enumerable.Repeat(line, times))}akka.b = ${{a}}"))
        );

    [Fact]
    public void A_file_over_the_limit_is_refused_unread()
    {
        using (FileStream file = File.Create(PathOf("a.conf")))
        {
            file.SetLength(65 << 20);
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused("larger than 64 MB", () => InputFile.ReadText(PathOf("a.conf")));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    // The command has no culture at all, but a program that uses the libraries has its own.
    [Fact]
    public async Task A_programs_culture_changes_no_result()
    {
        Write("fade.csv", "time_s,ebn0_db\n0,-0.5\n0.04,4.25\n");
        string path = Write(
            "a.conf",
            "jscd { input { path = small.png, frames = 2 }, source.bpp = 0.5, channel.schedule = fade.csv, link.delay = 1.5ms }"
        );
        SmallPicture();
        async Task<(string, string)> RunAsync() => (Scenario.Load(path).ToHocon(), (await Emulator.RunAsync(Scenario.Load(path))).Digest);
        (string, string) plain = await RunAsync();
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NumberGroupSeparator, odd.NumberFormat.NegativeSign) = (
            ",",
            ".",
            "\u2212"
        );
        CultureInfo.CurrentCulture = odd;
        Assert.Equal(plain, await RunAsync());
    }

    private static void AssertRefused(string message, Func<object> read) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(read).Message);
}
