using Jscd.Actors;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Scenarios.Hocon;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

/// <summary>The rules of HOCON's specification, each with the value that it gives.</summary>
public class HoconSpecTests : Scratch
{
    [Theory]
    [InlineData("a =\n # why\n 1", "a=1")]
    [InlineData("a = [1], b = ${a} [\"x\"], c += 1, c += [2]", "a=[1] b=[1, x] c=[1, [2]]")]
    [InlineData("a = ${nope}, a = 2, b = ${b}, b = 3", "a=2 b=3")]
    [InlineData("a = 1, a = ${?no}${?none}, b = ${?no}, c = [${?no}, 1], d = x${?no}y", "a=1 c=[1] d=xy")]
    [InlineData("a = 1, A = 2, b = ${a}${A}, c = 3, c = ${?B}", "a=1 A=2 b=12 c=3")]
    [InlineData("a { x = 1, y = 2 }, b = ${a} { y = 3 }, c = { y = 3, z = 4 } ${a}", "a.x=1 a.y=2 b.x=1 b.y=3 c.y=2 c.z=4 c.x=1")]
    [InlineData("a { x = 1 }, a = null, a { y = 2 }, b { x = 1 }, b = 5, c = ${?b.x}", "a.y=2 b=5")]
    [InlineData("a { b { x = 1 } }, a = ${a.b}, a { b = 2 }", "a.b=2 a.x=1")]
    [InlineData("a { x = 1, y = ${a.x} }, a.x = 2", "a.x=2 a.y=2")]
    [InlineData("a { x = ${b.y}, y = 1 }, b { x = ${a.y}, y = 2 }", "a.x=2 a.y=1 b.x=1 b.y=2")]
    [InlineData("a { x = 1, y = ${b.x} }, b = ${a}, b.x = 7", "a.x=1 a.y=7 b.x=7 b.y=7")]
    [InlineData("a { x = 1 }, a = { x = 2, y = 3 } ${a}, p = u, p = ${p}v, p = ${p}w", "a.x=1 a.y=3 p=uvw")]
    [InlineData("a b = 1, \"c.d\" = 2, c.d = 3, e = ${a b}${\"c.d\"}${ c.d }", "a b=1 c.d=2 c.d=3 e=123")]
    [InlineData("a = \"\"\"x\"\"\"\", included = 1", "a=\"x\\\"\" included=1")]
    public void A_construct_has_its_specified_value(string text, string values) =>
        Assert.Equal(
            values,
            string.Join(
                ' ',
                new HoconResolver(HoconParser.Parse(text, "f"), _ => null)
                    .ResolveAll()
                    .Select(each => $"{each.Key}={HoconWriter.Value(each.Value)}")
            )
        );

    [Theory]
    [InlineData("seed = 1\nseed = ${?SEED}\njscd.seed = ${seed}")]
    [InlineData("jscd { include \"seed.conf\" }")]
    public void An_environment_variable_is_not_taken_for_a_key_in_another_case(string text)
    {
        Write("seed.conf", "seed = 1\nseed = ${?SEED}");
        string? before = Environment.GetEnvironmentVariable("SEED");
        try
        {
            Environment.SetEnvironmentVariable("SEED", "42");
            Assert.Equal("42", Load(text)["seed"]);
            Environment.SetEnvironmentVariable("SEED", null);
            Assert.Equal("1", Load(text)["seed"]);
        }
        finally
        {
            Environment.SetEnvironmentVariable("SEED", before);
        }
    }

    [Theory]
    [InlineData("jscd { include \"b.conf\" }")]
    [InlineData("jscd { include required(\"b.conf\") }")]
    [InlineData("jscd { include file(\"b.conf\"), include \"empty.conf\" }")]
    [InlineData("jscd { include\n required( file(\"b\") ) }")]
    [InlineData("jscd.link.delay = 20ms\njscd.feedback = ${?jscd.link}")]
    [InlineData("jscd { \"feedback.delay\" = 1ms, Feedback { Delay = 20000000ns } }")]
    public void Includes_and_copied_blocks_set_their_keys(string text)
    {
        Write("b.conf", "link.delay = 20ms\nfeedback.delay = ${?link.delay}");
        Write("b.json", "{ \"link\": { \"delay\": 7 } }");
        Write("empty.conf", "");
        Assert.Equal(20, Load(text).Get(Keys.FeedbackDelay), 9);
    }

    [Fact]
    public void Units_percentages_and_appended_axes_are_read()
    {
        Scenario scenario = Load(
            "jscd { deadline = 1h, link { timeout = 1 day, reorder = 25% }, channel.loss = 0.7 %\n"
                + "sweep.vary += \"seed=1,2\", sweep.vary += \"feedback.loss=0:5:10%\" }"
        );
        Assert.Equal((3_600_000, 86_400_000), (scenario.Get(Keys.Deadline), scenario.Get(Keys.LinkTimeOut)));
        Assert.Equal((0.25, 0.007), (scenario.Get(Keys.Reorder), scenario.Get(Keys.Loss)));
        Assert.Equal("seed=1,2, feedback.loss=0,0.05,0.1", scenario["sweep.vary"]);
    }

    [Theory]
    [InlineData("jscd.link.queue = 5\njscd.feedback = ${jscd.link}", "unknown key 'feedback.queue'")]
    [InlineData("n = 5\njscd.seed = ${N_}\nn_ = 1", "${N_} names no value")]
    [InlineData("jscd.link = ${jscd}\njscd.link.a = ${jscd}", "depends on itself")]
    [InlineData("include url(\"a\")", "include url(...) is not read")]
    [InlineData("include required(classpath(\"a\"))", "include classpath(...) is not read")]
    [InlineData("include b.conf", "include takes a quoted name")]
    [InlineData("akka.a = [{ b = 1 }]", "a block inside a list")]
    [InlineData("akka.a = 1\nakka.a += 2", "joined only to their own kind")]
    [InlineData("jscd.link.reorder = 101%", "or a percentage")]
    [InlineData("[1]", "the file is a list")]
    public void What_is_not_read_is_refused_by_name(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Load(text)).Message);

    [Fact]
    public async Task A_setting_that_nothing_reads_gets_a_warning()
    {
        string path = Write(
            "a.conf",
            "akka { loglevl = ERROR, loglevel = ERROR, cluster.gossip-interval = 1s, remote.dot-netty.tcp.port = 0, "
                + "stream.materializer.max-input-buffer-size = 16, actor.deployment.\"/x\".router = round-robin-pool }\nv { a = 1, b = 2 }, jscd.seed = ${v.a}"
        );
        Outcome outcome = await Jscd("run", path, "--input", SmallPicture(), "--out", NewPath());
        Assert.Collection(
            outcome.Error.Trim().Split('\n'),
            line => Assert.Contains("a.conf:2: nothing uses 'v.b'", line),
            line => Assert.Matches("a.conf:1: Akka lists no key 'akka.loglevl'.*nearest is 'akka.loglevel'", line)
        );
    }

    private Scenario Load(string text) => Scenario.Load(Write("a.conf", text));
}
