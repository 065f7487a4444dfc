using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Streams.TestKit;
using Akka.TestKit.Xunit2;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Channels;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Actors;

public class RunGraphTests() : TestKit("akka.test.single-expect-default = 60s")
{
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(400),
        Patience = TimeSpan.FromSeconds(60);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(16)]
    public async Task A_slow_consumer_holds_the_source_back_at_the_limit_of_frames_in_flight(int limit)
    {
        using var graph = new RunGraph(Sys, RunSetup.Of(Defaults.With($"pipeline.frames-in-flight={limit} channel.ebn0-db=5")));
        var admitted = 0;
        var counted = Source
            .From(Enumerable.Range(0, 1000))
            .Select(frame =>
            {
                Interlocked.Increment(ref admitted);
                return new SourceFrame(frame, Pictures.Small);
            });
        var sink = counted.Via(graph.Frames()).RunWith(this.SinkProbe<MeasuredFrame>(), Sys.Materializer());
        for (var consumed = 1; consumed <= 3; consumed++)
        {
            sink.Request(1);
            Assert.Equal(consumed - 1, (await sink.ExpectNextAsync(Patience)).Score.Frame);
            await AwaitConditionAsync(() => Task.FromResult(admitted >= consumed + limit), Patience, Quiet / 20);
            await sink.ExpectNoMsgAsync(Quiet);
            Assert.Equal(consumed + limit, admitted);
        }

        sink.Cancel();
    }

    [Fact]
    public async Task The_actors_give_the_pictures_of_a_plain_loop_in_order_with_1_or_16_frames_in_flight()
    {
        const string Settings = "channel.ebn0-db=4.1";
        var plain = new PlainLink(Settings);
        var expected = Enumerable.Range(0, 40).Select(frame => plain.Decode(plain.Transmit(plain.Encode(frame)))).ToArray();
        Assert.True(expected.Select(frame => frame.Exchanges.Count).Distinct().Count() > 5, "frames must overtake each other in the loop");
        foreach (var limit in new[] { 1, 16 })
        {
            var frames = await Send(RunSetup.Of(Defaults.With($"{Settings} pipeline.frames-in-flight={limit}")), 40);
            Assert.Equal(Enumerable.Range(0, 40), frames.Select(frame => frame.Score.Frame));
            Assert.All(expected.Zip(frames), pair =>
                Assert.Equal(0, Pictures.PeakDifference(pair.First.Rendering!.Picture, pair.Second.Joint.Shown))
            );
        }
    }

    [Fact]
    public async Task A_frame_that_loses_its_headers_is_scored_as_the_picture_before_or_mid_grey()
    {
        var setup = RunSetup.Of(Defaults.With("channel.ebn0-db=8"));
        var frames = await Send(setup with { Noise = new DeadOnEvenFrames(setup.Noise) }, 3);
        Assert.Equal([false, true, false], frames.Select(frame => frame.Score.Joint.IsShown));
        Assert.All(frames[0].Joint.Shown.GetPlane(0).ToArray(), sample => Assert.Equal(128, sample));
        Assert.Same(frames[1].Joint.Shown, frames[2].Joint.Shown);
        var summary = RunResult.Of(setup.Description, [.. frames.Select(frame => frame.Score)], TimeSpan.FromSeconds(1)).Summary;
        Assert.Equal((3, 1, 2, 1), (summary.Frames.Sent, summary.Frames.Delivered, summary.Frames.Dropped, summary.Joint.IntactFrames));
        Assert.Equal(2 / 3.0, summary.Joint.Wer!.Value, 1e-9);
    }

    [Theory]
    [InlineData("encoder")]
    [InlineData("packetizer")]
    [InlineData("channel")]
    [InlineData("channel-decoder")]
    [InlineData("source-decoder")]
    [InlineData("meter")]
    public async Task A_stage_that_throws_fails_the_run_with_its_name(string stage)
    {
        var setup = RunSetup.Of(Defaults.With("report.traced-frames=0"));
        var faulty = new Faulty(setup, stage);
        var error = await Assert.ThrowsAnyAsync<Exception>(() => Send(setup with { Scheme = faulty, Noise = faulty }, 50));
        Assert.StartsWith($"the {stage} failed on frame ", Assert.IsType<StageFailedException>(error).Message);
    }

    [Fact]
    public async Task A_stage_that_cannot_start_fails_the_run()
    {
        var setup = RunSetup.Of(Scenario.Default);
        Assert.IsNotType<TimeoutException>(
            await Assert.ThrowsAnyAsync<Exception>(() => Send(setup with { Scheme = new Faulty(setup, "start") }, 5))
        );
    }

    private async Task<MeasuredFrame[]> Send(RunSetup setup, int frames)
    {
        using var graph = new RunGraph(Sys, setup);
        return
        [
            .. await Source
                .From(Enumerable.Range(0, frames).Select(frame => new SourceFrame(frame, Pictures.Small)))
                .Via(graph.Frames())
                .RunWith(Sink.Seq<MeasuredFrame>(), Sys.Materializer())
                .WaitAsync(Patience),
        ];
    }

    private sealed class DeadOnEvenFrames(IChannel channel) : IChannel
    {
        public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs) =>
            channel.Transmit(airing, airing.Frame % 2 == 0 ? new byte[bits.Length] : bits, llrs);
    }

    /// <summary>Works until one stage's fourth job.</summary>
    private sealed class Faulty(RunSetup real, string failingStage) : IScheme, IChannel, ISourceEncoder, IPacketizer, IAuditor
    {
        private int _jobs;

        public double CodeRate => real.Scheme.CodeRate;

        public ISourceEncoder CreateSourceEncoder() => failingStage == "start" ? throw new InvalidOperationException("broken") : this;

        public IPacketizer CreatePacketizer() => this;

        public IAuditor CreateAuditor() => this;

        public IChannelDecoder CreateChannelDecoder(Reception reception) => In("channel-decoder").Scheme.CreateChannelDecoder(reception);

        public ISourceDecoder CreateSourceDecoder() => In("source-decoder").Scheme.CreateSourceDecoder();

        public SourceStream Encode(int frame, Picture picture) => In("encoder").Scheme.CreateSourceEncoder().Encode(frame, picture);

        public Transmission Pack(SourceStream stream, Receiver receiver) =>
            In("packetizer").Scheme.CreatePacketizer().Pack(stream, receiver);

        public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs) => In("channel").Noise.Transmit(airing, bits, llrs);

        public Picture DecodeClean(SourceStream sent) => real.Scheme.CreateAuditor().DecodeClean(sent);

        public long ChannelUses(SourceStream sent) => real.Scheme.CreateAuditor().ChannelUses(sent);

        public FrameAudit Audit(SourceStream sent, IReadOnlyList<Exchange> exchanges) =>
            In("meter").Scheme.CreateAuditor().Audit(sent, exchanges);

        private RunSetup In(string stage) => stage == failingStage && ++_jobs == 4 ? throw new InvalidOperationException("broken") : real;
    }
}
