using System.Text;
using Akka.Configuration;
using Jscd.Actors;
using Jscd.Clusters.Hosting;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Tests.Support;

namespace Jscd.Tests.Actors;

public class ScenarioTests : Scratch
{
    [Fact]
    public void Every_key_has_a_comment_and_a_default_that_Akkas_parser_reads_as_we_do()
    {
        var text = BuiltIn.ScenarioText("reference");
        var theirs = ConfigurationFactory.ParseString(text);
        Assert.All(Keys.All, key => Assert.Equal(theirs.GetString($"jscd.{key.Name}"), Scenario.Default[key.Name]));
        var lines = text.Split('\n').Select(line => line.Trim()).ToArray();
        Assert.All(lines.Index().Where(line => !line.Item.StartsWith('#') && line.Item.Contains('=')), line =>
            Assert.StartsWith("#", lines[line.Index - 1])
        );
    }

    [Theory]
    [InlineData("jscd { source { bpp = 0.5 }, seed = 7 }")]
    [InlineData("{ \"jscd\": { \"source\": { \"bpp\": 0.5 }, \"seed\": \"7\" } }")]
    [InlineData("JSCD.Source.BPP = 0.5 // half\r\n\r\njscd\r\n{\r\n\tseed: 7 # lucky\r\n}")]
    [InlineData("jscd.source.bpp = ${rate}\nrate = 2\nrate = 0.5\njscd.seed = 7\njscd.seed = ${?JSCD_NO_SUCH_VARIABLE}")]
    [InlineData("jscd.source.bpp = 0\".\"5\njscd.seed = 7\njscd.seed = ${jscd.seed}\njscd.compare = True")]
    public void Each_way_of_writing_a_scenario_gives_the_same_values_in_each_encoding(string text)
    {
        foreach (
            var encoding in new Encoding[]
            {
                new UTF8Encoding(false),
                new UTF8Encoding(true),
                Encoding.Unicode,
                Encoding.BigEndianUnicode,
                new UnicodeEncoding(false, false),
            }
        )
        {
            File.WriteAllText(PathOf("a.conf"), text, encoding);
            var scenario = Scenario.Load(PathOf("a.conf"));
            Assert.Equal((0.5, 7ul, true), (scenario.Get(Keys.BitsPerPixel), scenario.Get(Keys.Seed), scenario.Get(Keys.Compare)));
        }
    }

    [Theory]
    [InlineData("jscd {\n seed = 1\n", "1: this '{' is not closed")]
    [InlineData("jscd { seed = 1 }\n}\njscd.seed = 2", "2: this '}' closes nothing")]
    [InlineData("\njscd.seed 3", "2: '=' is missing")]
    [InlineData("\njscd.seed =\njscd.compare = on", "2: 'jscd.seed' has no value")]
    [InlineData("jscd.seed = 1 jscd.compare = on", "1: a value has '='")]
    [InlineData("\n\njscd.input.path = \"a\n\"", "3: a quote is not closed")]
    [InlineData("jscd.input.path = \"C:\\temp\\new\"", "1: a backslash")]
    [InlineData("jscd.source.bpp = 1,5", "decimal point")]
    [InlineData("jscd.source.bpp = \"1,5\"", "1: source.bpp must be a number")]
    [InlineData("jscd.source.bpp = NaN", "source.bpp must be a number")]
    [InlineData("jscd.seed = ${a}\na = ${b}\nb = ${a}", "depends on itself")]
    [InlineData("a = ${a}", "names no value")]
    [InlineData("include \"a.conf\"", "includes itself")]
    [InlineData("\ninclude \"b.conf\"", "2: cannot read")]
    [InlineData("jscd {\n\n channel.ebno-db = 3 }", "3: unknown key 'channel.ebno-db'; the nearest is 'channel.ebn0-db'")]
    [InlineData("jscd.codeblock = 16", "the nearest is 'source.codeblock'")]
    [InlineData("", "the file is empty")]
    [InlineData("seed = 3", "outside the jscd")]
    public void A_mistake_is_refused_with_its_line_and_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Scenario.Load(Write("a.conf", text))).Message);

    [Fact]
    public void Paths_and_includes_start_from_the_folder_of_the_file_that_names_them()
    {
        Directory.CreateDirectory(PathOf("é dir"));
        Write("é dir/base.conf", "jscd.input.path = pictures\\my photo.png");
        Assert.Equal(
            Path.Combine(PathOf("é dir"), "pictures", "my photo.png"),
            Scenario.Load(Write("a.conf", "include \"é dir/base.conf\""))["input.path"]
        );
    }

    [Fact]
    public void A_written_scenario_reads_back_whole_and_Akka_gets_its_block()
    {
        var scenario = Scenario.Load(
            Write("a.conf", "jscd.input.path = \"a #1 ${b}.png\"\nakka { loglevel = ERROR, extra { \"a.b\" = [x, \"y, z\"], time = 5 s } }")
        );
        Assert.Equal(scenario.ToHocon(), Scenario.Load(Write("b.conf", scenario.ToHocon())).ToHocon());
        var akka = ConfigurationFactory.ParseString(AkkaBlock.Of(scenario));
        Assert.Equal(("ERROR", TimeSpan.FromSeconds(5)), (akka.GetString("akka.loglevel"), akka.GetTimeSpan("akka.extra.time")));
        Assert.Equal(["x", "y, z"], akka.GetStringList("akka.extra.\"a.b\""));
    }

    [Fact]
    public Task Damaged_text_gives_a_scenario_or_our_own_error() =>
        Damage.Text(
            "n = 2\njscd {\n seed = ${n}\n source { bpp = 0.5, layers: 2 } # note\n"
                + " link.delay = \"1 ms\"\n sweep.vary = [\"seed=1:1:3\"]\n}\nakka.a = [5us, [b]]",
            text => Scenario.Default.Overlay(text, "a.conf"),
            @"^a\.conf:\d+: "
        );
}
