using System.Collections.Concurrent;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Jpeg2000;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Ldpc.Unterminated;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>JPEG 2000 over an LDPC code. Valid coding passes strengthen the priors of their bits, as in Pu et al. (2003).</summary>
internal sealed class LdpcScheme(LdpcSettings settings) : IScheme
{
    private readonly FrameFormat _receiverFormat = new(settings);
    private readonly DecoderPool _decoders = new(settings.Code.Matrix, settings.Decoder);
    private readonly ConcurrentStack<PassChecker> _finishedCheckers = [];

    public double CodeRate => settings.Code.Rate;

    public int BitsPerUse => settings.BitsPerUse;

    public ISourceEncoder CreateSourceEncoder() => new LdpcSourceEncoder(settings);

    public IPacketizer CreatePacketizer() => new LdpcPacketizer(settings);

    public IChannelDecoder CreateChannelDecoder(Reception reception)
    {
        if (new PreambleDecoder(_receiverFormat, _decoders, settings.MaxIterations).Decode(reception) is not var (preamble, firstSymbol))
        {
            return OneStepDecoder.Lost(reception.Key, LdpcEstimate.Lost);
        }

        DataLayout layout = _receiverFormat.Layout(preamble.Headers, preamble.DataLength, reception.Key.Receiver);
        return new LdpcChannelDecoder(
            settings,
            reception,
            preamble.Headers,
            new DataWords(layout, reception, firstSymbol, _decoders.Rent())
        );
    }

    public ISourceDecoder CreateSourceDecoder() =>
        settings.Source.TerminatesPasses ? new LdpcSourceDecoder(_finishedCheckers) : new TrustingSourceDecoder();

    public IAuditor CreateAuditor() => new LdpcAuditor(new FrameFormat(settings));
}
