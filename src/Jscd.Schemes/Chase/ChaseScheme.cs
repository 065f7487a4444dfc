using Jscd.Fec.Convolutional;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Chase;

/// <summary>JPEG 2000 over a convolutional code, with a Chase-like search of each coding pass, as in Zaibi et al. (2012).</summary>
internal sealed class ChaseScheme : IScheme
{
    private readonly ChaseSettings _settings;
    private readonly SegmentedReceiver _receiver;

    public ChaseScheme(ChaseSettings settings)
    {
        settings.Rule.Validate();
        _settings = settings;
        _receiver = new SegmentedReceiver(CreateFormat());
    }

    public double CodeRate => ConvolutionalCode.NominalRate;

    public int BitsPerUse => _settings.Link.BitsPerUse;

    public ISourceEncoder CreateSourceEncoder() => new ChaseSourceEncoder(_settings, CreateFormat());

    public IPacketizer CreatePacketizer() => new SegmentedPacketizer(CreateFormat());

    public IChannelDecoder CreateChannelDecoder(Reception reception) => _receiver.CreateChannelDecoder(reception);

    public ISourceDecoder CreateSourceDecoder() => new ChaseSourceDecoder(_settings.Rule);

    public IAuditor CreateAuditor() => new ChaseAuditor(_settings.Rule, CreateFormat());

    private SegmentedFormat CreateFormat() => new(_settings.Link, SegmentLengths);

    private int[] SegmentLengths(byte[] headers, int dataBytes) =>
        [.. BlockGroups.Of(CodestreamIndex.OfHeaders(headers, dataBytes), _settings.Rule.GroupSize).Select(group => group.Bytes)];
}
