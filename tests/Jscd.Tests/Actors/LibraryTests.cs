using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Tests.Support;

namespace Jscd.Tests.Actors;

public class LibraryTests : Scratch
{
    [Fact]
    public async Task The_flow_gives_the_figures_of_a_run_each_time_that_it_is_used()
    {
        var scenario = Defaults
            .With("channel.ebn0-db=3.9 source.bpp=2 feedback.delay=9ms input.frames=6")
            .With("input.path", SmallPicture());
        var (run, flow) = (await Emulator.RunAsync(scenario), Emulator.Link(scenario));
        using var system = ActorSystem.Create("user");
        for (var use = 0; use < 2; use++)
        {
            var frames = await Source.Repeat(Pictures.Small).Via(flow).Take(6).RunWith(Sink.Seq<ReceivedFrame>(), system.Materializer());
            Assert.Equal(Enumerable.Range(0, 6), frames.Select(frame => frame.Frame));
            Assert.Equal(
                run.Joint.PsnrDb!.Value,
                frames.Average(frame => PictureQuality.PsnrDb(Pictures.Small, frame.Joint.Picture)),
                1e-9
            );
            Assert.Equal(run.Separate!.PsnrDb!.Value, frames.Average(frame => frame.Separate!.PsnrDb), 1e-9);
            Assert.Equal(run.LatencyMs.Max, frames.Max(frame => frame.LatencyMs!.Value), 1e-9);
        }

        var mixed = Source.From([Pictures.Small, Pictures.Camera]).Via(flow).RunWith(Sink.Ignore<ReceivedFrame>(), system.Materializer());
        Assert.Contains("frame 1 is 512 x 512", (await Assert.ThrowsAsync<InvalidInputException>(() => mixed)).Message);
    }

    [Theory]
    [InlineData("ldpc")]
    [InlineData("chase")]
    [InlineData("vlc")]
    public async Task A_users_channel_decides_what_arrives(string scheme)
    {
        var scenario = Defaults.With($"scheme={scheme} channel.ebn0-db=-5 seed=9").With("input.path", SmallPicture());
        var (certain, silent) = (new Steady(float.PositiveInfinity), new Steady(0));
        var run = await Emulator.RunWithChannelAsync(scenario, certain);
        Assert.Equal((run.CleanPsnrDb, 9ul), (run.Joint.PsnrDb, certain.Seen!.Seed));
        Assert.Equal(1 / (2 * run.Channel.CodeRate * Math.Pow(10, -0.5)), certain.Seen.NoiseVariance, 1e-9);
        Assert.Equal(1, (await Emulator.RunWithChannelAsync(scenario.With("channel.ebn0-db", "20"), silent)).Frames.Dropped);
    }

    [Theory]
    [InlineData("scheme=ldpc", "channel.ebn0-db", "9 4.2 3")]
    [InlineData("scheme=chase", "channel.ebn0-db", "12 5 3")]
    [InlineData("scheme=ulp channel.model=bernoulli", "channel.loss", "0 0.1 0.6")]
    public async Task The_clean_PSNR_is_the_same_whatever_arrives(string settings, string key, string values)
    {
        var scenario = Defaults.With(settings).With("input.path", SmallPicture());
        var runs = await Task.WhenAll(values.Split(' ').Select(value => Emulator.RunAsync(scenario.With(key, value))));
        Assert.All(runs, run => Assert.Equal(runs[0].Joint.PsnrDb, run.CleanPsnrDb));
        Assert.True(runs[^1].Joint.PsnrDb < runs[^1].CleanPsnrDb);
    }

    [Theory]
    [InlineData("", "Steady gave NaN")]
    [InlineData("scheme=ulp", "a scheme that sends bits")]
    public async Task A_users_channel_that_cannot_work_is_refused(string settings, string cause)
    {
        var run = Emulator.RunWithChannelAsync(Defaults.With(settings), new Steady(float.NaN));
        Assert.Contains(cause, (await Assert.ThrowsAsync<InvalidInputException>(() => run)).Message);
    }

    [Fact]
    public async Task A_stage_that_throws_fails_the_run_with_its_name_and_the_frame()
    {
        var run = Emulator.RunWithChannelAsync(
            Defaults.With("input.frames=9").With("input.path", SmallPicture()),
            new Steady(9) { BreaksAt = 2 }
        );
        Assert.Equal("the channel failed on frame 2: no antenna", (await Assert.ThrowsAsync<StageFailedException>(() => run)).Message);
    }

    [Fact]
    public async Task Each_listed_scenario_prints_as_a_file_that_loads_to_itself()
    {
        var lines = (await Jscd("scenarios")).Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(Directory.GetFiles(Path.Combine(Needs.ProjectRoot, "hocon"), "*.conf").Length, lines.Length);
        foreach (var line in lines)
        {
            var name = line.Split(' ')[0];
            Assert.EndsWith(".", line);
            Assert.Equal(Scenario.Load(name).ToHocon(), Scenario.Load(Write("mine.conf", (await Jscd("scenarios", name)).Out)).ToHocon());
        }

        (await Jscd("scenarios", "lte")).AssertRefused("live-lte");
    }

    private sealed class Steady(float strength) : IChannelModel
    {
        public int BreaksAt { get; init; } = -1;

        public ChannelState? Seen { get; private set; }

        public void Transmit(ChannelState state, ReadOnlySpan<byte> bits, Span<float> llrs)
        {
            Seen = state.Frame == BreaksAt ? throw new IOException("no antenna") : state;
            for (var bit = 0; bit < bits.Length; bit++)
            {
                llrs[bit] = bits[bit] == 0 ? strength : -strength;
            }
        }
    }
}
