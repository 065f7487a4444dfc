using Jscd.Fec.Convolutional;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Vlc;

/// <summary>JPEG over a convolutional code. An APP decoder of the variable-length codes iterates with BCJR, as in Xiang et al.</summary>
internal sealed class VlcScheme : IScheme
{
    private readonly VlcSettings _settings;
    private readonly SegmentedReceiver _receiver;

    public VlcScheme(VlcSettings settings)
    {
        _settings = settings;
        _receiver = new SegmentedReceiver(NewFormat());
    }

    public double CodeRate => ConvolutionalCode.NominalRate;

    public int BitsPerUse => _settings.Link.BitsPerUse;

    public ISourceEncoder CreateSourceEncoder() => new VlcSourceEncoder(_settings, NewFormat());

    public IPacketizer CreatePacketizer() => new SegmentedPacketizer(NewFormat());

    public IChannelDecoder CreateChannelDecoder(Reception reception) => _receiver.CreateChannelDecoder(reception);

    public ISourceDecoder CreateSourceDecoder() => new VlcSourceDecoder(_settings.Codes);

    public IAuditor CreateAuditor() => new VlcAuditor(_settings.Codes, NewFormat());

    // A frame's data is one codeword, with one interleaver over all of it, as in the paper's figure 3.
    private SegmentedFormat NewFormat() => new(_settings.Link, (_, dataBytes) => [dataBytes]);
}
