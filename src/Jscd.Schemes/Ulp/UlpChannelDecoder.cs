using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp;

/// <summary>Restores the columns that have parity enough, and offers the candidates for those that just fall short, in batches.</summary>
internal sealed class UlpChannelDecoder(UlpSettings settings, Reception reception) : IChannelDecoder
{
    private readonly FrameKey _key = reception.Key;
    private readonly ReceivedMatrices _received = new(settings, reception);
    private readonly List<ColumnOffer> _unsent = [];
    private SearchNeed _need = SearchNeed.Offers;
    private bool _hasReported;
    private int _offered;
    private int _round;
    private int _answered;

    public DecoderState State =>
        _round == 0 ? DecoderState.CanIterate
        : _need == SearchNeed.Nothing ? DecoderState.Done
        : HasMoreToOffer || _need == SearchNeed.Time ? DecoderState.CanIterate
        : _answered == _round ? DecoderState.Done
        : DecoderState.NeedsVerdict;

    public bool WantsVerdicts => _received.Guessable.Count > 0;

    public long WorkBits { get; private set; }

    private bool HasMoreToOffer => _offered < _received.Guessable.Count;

    public void Take(Verdict verdict)
    {
        var judged = (UlpVerdict)verdict.Body;
        _received.Note(judged.Changes);
        (_need, _answered) = (judged.Need, verdict.Iteration);
    }

    // A source decoder that needs only time gets an estimate with no offers.
    public void Iterate()
    {
        WorkBits += _round++ == 0 ? _received.FrameBits : 0;
        for (int offers = 0; _need != SearchNeed.Time && offers < settings.BatchColumns && HasMoreToOffer; offers++)
        {
            _unsent.Add(_received.Offer(_received.Guessable[_offered++]));
            WorkBits += _received.ColumnBits;
        }

        _need = SearchNeed.Offers;
    }

    public Estimate Report(bool isFinal)
    {
        var body = new UlpEstimate(_hasReported ? null : _received.Opening, [.. _unsent]);
        _hasReported = true;
        _unsent.Clear();
        return new Estimate(_key, _round, body, isFinal ? _received.Report() : null);
    }

    public void Dispose() { }
}
