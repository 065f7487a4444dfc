using Jscd.Channels;
using Jscd.Fec.Convolutional;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Schemes;
using Jscd.Schemes.Chase;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;
using static Jscd.Tests.Support.PlainLoop;

namespace Jscd.Tests.Support;

/// <summary>The Chase scheme in a plain loop, built from its settings. Every message crosses as bytes.</summary>
internal sealed class ChaseLink
{
    public ChaseLink(ChaseSettings settings, Picture picture)
    {
        Scheme = new ChaseScheme(settings);
        Sent = Scheme.CreateSourceEncoder().Encode(0, picture);
    }

    public static ChaseSettings Paper { get; } = new()
    {
        Source = new Jpeg2000Options { BitsPerPixel = 1, CodeblockSize = 64 },
        Rule = new ChaseRule(TestBits: 4, GroupSize: 4, Beta: 4),
        Link = new ConvolutionalSettings
        {
            Code = ConvolutionalCode.Parse("15/13"),
            Decoder = BcjrKind.Exact,
            UsesPerPixel = null,
            Headers = HeaderMode.Ideal,
            HeaderRepeats = 3,
            InterleaverSeed = 1,
            MaxIterations = 5,
            HasFeedback = true,
            Detector = Detector.Real,
            TracedFrames = 1,
        },
    };

    public IScheme Scheme { get; }

    public SourceStream Sent { get; }

    public Reception Transmit(double ebN0Db, int frame = 0, Receiver receiver = Receiver.Joint, ChannelModel model = ChannelModel.Awgn)
    {
        var packed = Crossed(Scheme.CreatePacketizer().Pack(Crossed(Sent with { Frame = frame }), receiver));
        var llrs = new float[packed.Bits.Length];
        new ChannelSettings(model, SignalToNoise.FromEbN0(ebN0Db, Scheme.CodeRate), true, 1).Create().Transmit(frame, packed.Bits, llrs);
        return Crossed(new Reception(packed.Key, llrs, null, packed.IdealHeaders, packed.Oracle));
    }

    public (List<Exchange> Exchanges, Rendering? Rendering) Decode(Reception reception) => Run(Scheme, reception);
}
