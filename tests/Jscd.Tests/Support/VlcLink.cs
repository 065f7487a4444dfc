using Jscd.Channels;
using Jscd.Fec.Convolutional;
using Jscd.Imaging;
using Jscd.Jpeg.Codes;
using Jscd.Schemes;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Vlc;
using static Jscd.Tests.Support.PlainLoop;

namespace Jscd.Tests.Support;

internal sealed record VlcOutcome(SourceStream Sent, int Symbols, List<Exchange> Exchanges, Rendering? Rendering);

/// <summary>The variable-length scheme in a plain loop, built from settings. Every message crosses as bytes.</summary>
internal sealed class VlcLink(VlcSettings settings)
{
    public static VlcSettings Defaults { get; } =
        new()
        {
            Link = new ConvolutionalSettings
            {
                Code = ConvolutionalCode.Parse("35/23"),
                Decoder = BcjrKind.Exact,
                UsesPerPixel = null,
                Headers = HeaderMode.Protected,
                HeaderRepeats = 3,
                InterleaverSeed = 1,
                MaxIterations = 6,
                HasFeedback = true,
                Detector = Detector.Real,
                TracedFrames = 1,
            },
            BitsPerPixel = 1,
            Codes = ScanCodes.Load(ScanCodes.DistanceTwoName, ScanCodes.DistanceTwoName),
            BaselineRestartMcus = 2,
            RestartMcus = 2,
            HalvesChroma = true,
        };

    public VlcScheme Scheme { get; } = new(settings);

    public SourceStream Encode(Picture picture) => Crossed(Scheme.CreateSourceEncoder().Encode(0, picture));

    public VlcOutcome Send(SourceStream stream, Receiver receiver, double ebN0Db, ChannelModel model = ChannelModel.Awgn, ulong seed = 1)
    {
        Transmission packed = Crossed(Scheme.CreatePacketizer().Pack(stream.For(receiver), receiver));
        IChannel channel = new ChannelSettings(model, SignalToNoise.FromEbN0(ebN0Db, Scheme.CodeRate), true, seed).Create();
        float[] llrs = new float[packed.Bits.Length];
        channel.Transmit(stream.Frame, packed.Bits, llrs);
        var reception = new Reception(packed.Key, llrs, null, packed.IdealHeaders, packed.Oracle);
        var (exchanges, rendering) = Run(Scheme, Crossed(reception));
        return new VlcOutcome(stream.For(receiver), llrs.Length, exchanges, rendering);
    }
}
