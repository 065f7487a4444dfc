using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Guesses;

/// <summary>Restores the columns that have parity enough, then guesses, decodes and sends the others as the verdicts steer it.</summary>
internal sealed class GuessingChannelDecoder : IChannelDecoder
{
    private readonly FrameKey _key;
    private readonly int _batchColumns;
    private readonly ReceivedMatrices _received;
    private readonly Guesser _guesser;
    private readonly List<GuessBatch> _unsent = [];
    private SearchNeed _need = SearchNeed.Time;
    private bool _hasReported;
    private int _round;

    public GuessingChannelDecoder(UlpSettings settings, Reception reception)
    {
        _key = reception.Key;
        _batchColumns = settings.BatchColumns;
        _received = new ReceivedMatrices(settings, reception);
        _guesser = new Guesser(_received);
    }

    public DecoderState State =>
        _need switch
        {
            SearchNeed.Time => DecoderState.CanIterate,
            SearchNeed.Offers => _guesser.HasBatch ? DecoderState.CanIterate : DecoderState.NeedsVerdict,
            _ => DecoderState.Done,
        };

    public bool WantsVerdicts => _received.Guessable.Count > 0;

    public long WorkBits => (_round == 0 ? 0 : _received.FrameBits) + _guesser.WorkBits;

    public void Take(Verdict verdict)
    {
        var judged = (GuessVerdict)verdict.Body;
        _received.Note(judged.Progress.Changes);
        _need = judged.Progress.Need;
        if (_need != SearchNeed.Nothing)
        {
            _guesser.Take(judged);
        }
    }

    // A source decoder that needs only time gets an estimate with no guesses. So does one that has yet to ask for a column.
    public void Iterate()
    {
        if (_need == SearchNeed.Offers)
        {
            _unsent.Add(_guesser.NextBatch(_batchColumns));
        }

        _round++;
        _need = SearchNeed.Offers;
    }

    public Estimate Report(bool isFinal)
    {
        GuessEstimate body = _hasReported ? new(null, [], [.. _unsent]) : new(_received.Opening, GuessableColumns(), []);
        _hasReported = true;
        _unsent.Clear();
        return new Estimate(_key, _round, body, isFinal ? _received.Report() : null);
    }

    public void Dispose() { }

    private GuessableColumn[] GuessableColumns() =>
        [.. _received.Guessable.Select(column => new GuessableColumn(column, _received.AuxiliaryBitsOf(column)))];
}
