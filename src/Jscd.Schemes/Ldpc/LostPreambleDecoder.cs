using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>Reports a frame as lost, until retransmissions bring its preamble. From then on it is that frame's decoder.</summary>
/// <param name="buffer">What has arrived.</param>
/// <param name="failedWords">What to ask for, as in <see cref="RetransmissionRequest.Words"/>.</param>
/// <param name="open">Tries the preamble again, and gives the frame's decoder or else what to ask for next.</param>
internal sealed class LostPreambleDecoder(
    SoftBuffer buffer,
    int[]? failedWords,
    Func<(LdpcChannelDecoder? Decoder, int[]? FailedWords)> open
) : ICombiningDecoder
{
    private readonly OneStepDecoder _lost = OneStepDecoder.Lost(buffer.First.Key, LdpcEstimate.Lost);
    private int[]? _failedWords = failedWords;
    private LdpcChannelDecoder? _opened;

    public DecoderState State => Current.State;

    public bool WantsVerdicts => Current.WantsVerdicts;

    public int UnaidedIterations => Current.UnaidedIterations;

    public long WorkBits => Current.WorkBits;

    public long HeededBits => Current.HeededBits;

    private IChannelDecoder Current => _opened is null ? _lost : _opened;

    public void Take(Verdict verdict) => Current.Take(verdict);

    public void Iterate() => Current.Iterate();

    public Estimate Report(bool isFinal) => Current.Report(isFinal);

    public RetransmissionRequest? Request(int round) =>
        _opened is null ? new RetransmissionRequest(buffer.First.Key, round, _failedWords) : _opened.Request(round);

    public void Combine(ReceivedRetransmission again)
    {
        if (_opened is not null)
        {
            _opened.Combine(again);
            return;
        }

        buffer.Add(again);
        (_opened, _failedWords) = open();
    }

    public void Dispose()
    {
        _lost.Dispose();
        _opened?.Dispose();
    }
}
