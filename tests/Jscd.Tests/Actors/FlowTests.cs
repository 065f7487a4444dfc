using System.Collections.Concurrent;
using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.TestKit.Xunit2;
using Jscd.Actors.Carrying;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Receiving;
using Jscd.Actors.Sending;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Actors;

/// <summary>Sender, link and receiver, each without the other two, against the scheme's plain classes.</summary>
public class FlowTests : TestKit
{
    private const int Frames = 3;

    private readonly PlainLink _plain = new("channel.ebn0-db=4.1 compare=off");

    [Fact]
    public async Task The_sender_alone_gives_each_frames_symbols()
    {
        var sent = await Through(SenderFlow.Of, _ => Pictures.Small);
        Assert.Equal(Each(frame => Pack(frame).Bits), sent.Select(dispatch => dispatch.Sent.Body![0].Bits));
    }

    [Fact]
    public async Task The_link_alone_gives_each_frame_its_own_noise()
    {
        var arrived = await Through(LinkFlow.Of, frame => (Transmission[])[Pack(frame)]);
        Assert.Equal(Each(frame => Receive(frame).Llrs), arrived.Select(frame => frame.Body![0].Llrs));
        Assert.NotEqual(arrived[0].Body![0].Llrs, arrived[1].Body![0].Llrs);
    }

    [Fact]
    public async Task The_receiver_alone_runs_its_loop()
    {
        var decoded = await Through(ReceiverFlow.Of, frame => (Reception[])[Receive(frame)]);
        var expected = Each(frame => _plain.Decode(Receive(frame)));
        Assert.Contains(expected, frame => frame.Exchanges.Count > 2);
        Assert.All(expected.Zip(decoded, (plain, output) => (Plain: plain, Flow: output.Decoded[0]!)), frame =>
        {
            Assert.Equal(frame.Plain.Exchanges.Count, frame.Flow.Exchanges.Length);
            Assert.True(frame.Plain.Rendering!.Picture.HasSamplesOf(frame.Flow.Rendering!.Picture));
        });
    }

    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, 0)]
    public async Task A_source_decoder_is_given_the_picture_that_it_made_last_but_never_on_a_still(bool isTrial, int recalled)
    {
        var setup = RunSetup.Of(Defaults.With("channel.ebn0-db=5 compare=off report.traced-frames=0"));
        var scheme = new Recalling(setup.Scheme);
        using var graph = new RunGraph(Sys, setup with { Scheme = scheme, Timing = setup.Timing with { DecodesInTurn = true } });
        var shown = await Source
            .From(Enumerable.Range(0, 4))
            .Select(frame => new SourceFrame(frame, Pictures.Crop(Pictures.Camera, 20 * frame, 0, 192, 192)) { IsTrial = isTrial })
            .Via(graph.Frames())
            .RunWith(Sink.Seq<MeasuredFrame>(), Sys.Materializer());
        Assert.Equal(shown.Take(recalled).Select(frame => frame.Joint.Shown), scheme.Recalled);
    }

    private static T[] Each<T>(Func<int, T> make) => [.. Enumerable.Range(0, Frames).Select(make)];

    private Transmission Pack(int frame) => _plain.Setup.Scheme.CreatePacketizer().Pack(_plain.Encode(frame), Receiver.Joint);

    private Reception Receive(int frame) => _plain.Transmit(_plain.Encode(frame));

    private async Task<TOut[]> Through<TBody, TOut>(Func<StageHost, Flow<Ticketed<TBody>, TOut, NotUsed>> part, Func<int, TBody> bodyOf)
        where TBody : class
    {
        using var host = new StageHost(Sys, _plain.Setup);
        var entrance = new Entrance(_plain.Setup, host.Clock, new RunHooks());
        var frames = Each(frame => new Ticketed<TBody>(entrance.Admit(new SourceFrame(frame, Pictures.Small)), bodyOf(frame)));
        return
        [
            .. await Source.From(frames).Via(part(host)).RunWith(Sink.Seq<TOut>(), Sys.Materializer()).WaitAsync(TimeSpan.FromMinutes(1)),
        ];
    }

    private sealed class Recalling(IScheme real) : IScheme
    {
        public ConcurrentQueue<Picture> Recalled { get; } = [];

        public double CodeRate => real.CodeRate;

        public bool RecallsPictures => true;

        public ISourceEncoder CreateSourceEncoder() => real.CreateSourceEncoder();

        public IPacketizer CreatePacketizer() => real.CreatePacketizer();

        public IChannelDecoder CreateChannelDecoder(Reception reception) => real.CreateChannelDecoder(reception);

        public ISourceDecoder CreateSourceDecoder() => new Decoder(real.CreateSourceDecoder(), Recalled);

        public IAuditor CreateAuditor() => real.CreateAuditor();

        private sealed class Decoder(ISourceDecoder real, ConcurrentQueue<Picture> recalled) : ISourceDecoder
        {
            public long WorkBits => real.WorkBits;

            public void Recall(Picture[] before) => Array.ForEach([.. before.Take(1)], recalled.Enqueue);

            public bool IsWorthRemembering(Rendering rendering) => real.IsWorthRemembering(rendering);

            public void Absorb(EstimateBody estimate) => real.Absorb(estimate);

            public VerdictBody Judge() => real.Judge();

            public Rendering? Render() => real.Render();
        }
    }
}
