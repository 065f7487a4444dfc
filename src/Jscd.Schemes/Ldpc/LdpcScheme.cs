using System.Collections.Concurrent;
using Jscd.Jpeg2000;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Ldpc.Unterminated;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>JPEG 2000 over an LDPC code. Valid coding passes strengthen the priors of their bits, as in Pu et al. (2003).</summary>
internal sealed class LdpcScheme(LdpcSettings settings) : IScheme
{
    private readonly FrameFormat _receiverFormat = new(settings);
    private readonly WordDecoders _decoders = new(settings.Code, settings.Decoder);
    private readonly ConcurrentStack<PassChecker> _finishedCheckers = [];

    public double CodeRate => settings.Code.Rate;

    public int BitsPerUse => settings.BitsPerUse;

    public bool RecallsPictures => settings.Model == PictureModel.Temporal;

    public ISourceEncoder CreateSourceEncoder() => new LdpcSourceEncoder(settings);

    public IPacketizer CreatePacketizer() => new LdpcPacketizer(settings);

    public IChannelDecoder CreateChannelDecoder(Reception reception)
    {
        var buffer = new SoftBuffer(reception);
        (LdpcChannelDecoder? decoder, int[]? failedWords) = Open(buffer);
        return decoder is null ? new LostPreambleDecoder(buffer, failedWords, () => Open(buffer)) : decoder;
    }

    public ISourceDecoder CreateSourceDecoder() =>
        settings.Source.TerminatesPasses ? new LdpcSourceDecoder(_finishedCheckers, settings.ModelBudget) : new TrustingSourceDecoder();

    public IAuditor CreateAuditor() => new LdpcAuditor(new FrameFormat(settings));

    private (LdpcChannelDecoder? Decoder, int[]? FailedWords) Open(SoftBuffer buffer)
    {
        PreambleOutcome outcome = new PreambleDecoder(_receiverFormat, _decoders, settings.MaxIterations).Decode(buffer);
        if (outcome.Preamble is not { } preamble)
        {
            return (null, outcome.FailedWords);
        }

        DataLayout layout = _receiverFormat.Layout(preamble.Headers, preamble.DataLength, buffer.First.Key.Receiver);
        var received = new ReceivedTrain(buffer, layout.Train, outcome.Words, outcome.Symbols);
        var words = new DataWords(layout, received, _decoders.RentFor(buffer), _decoders.MatrixFor(buffer).Bits);
        return (new LdpcChannelDecoder(settings, received, preamble.Headers, words, _decoders), null);
    }
}
