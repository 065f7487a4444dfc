using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp.Guesses;

/// <summary>Checks the columns that it is sent, in order, and answers with what failed and where.</summary>
/// <remarks>Only a verdict changes the stream, so the guesses that come with a frame's last estimate are never used unchecked.</remarks>
internal sealed class CheckingSourceDecoder(UlpSettings settings) : ISourceDecoder
{
    private readonly Findings _findings = new();
    private readonly Dictionary<int, Hint[]> _auxiliaryBits = [];
    private readonly Queue<GuessBatch> _batches = new();
    private ErasedStream? _stream;
    private UlpRenderer? _renderer;
    private StreamWalk? _walk;
    private GuessChecker? _checker;

    // Of the first batch.
    private int _checkedSymbols;

    public long WorkBits => SearchedBits + (8 * (_renderer?.Work ?? 0));

    public long SearchedBits => 8 * (_checker?.Work ?? 0);

    public DecodedBlocks? Blocks => _renderer?.Blocks;

    public void Absorb(EstimateBody estimate)
    {
        var guessed = (GuessEstimate)estimate;
        if (guessed.Opening is { } opening)
        {
            _stream = new ErasedStream(opening);
            _renderer = new UlpRenderer(_stream, _findings);
        }

        foreach ((int column, Hint[] auxiliaryBits) in guessed.Guessable)
        {
            _auxiliaryBits[column] = auxiliaryBits;
        }

        foreach (GuessBatch batch in guessed.Batches)
        {
            _batches.Enqueue(batch);
        }
    }

    public VerdictBody Judge()
    {
        _walk ??= new StreamWalk(settings, _stream!, _auxiliaryBits.GetValueOrDefault);
        _checker ??= new GuessChecker(settings, _stream!, _walk, _findings);
        if (_checker.Turn == 0)
        {
            _checker.Start();
        }

        long sliceEnd = _walk.Spent + UlpSourceDecoder.WorkSlice;
        while (CurrentBatch(_checker.Turn) is { } batch)
        {
            if (_walk.Spent >= sliceEnd)
            {
                return _checker.Report(SearchNeed.Time);
            }

            CheckNext(_checker, batch);
        }

        return _checker.Report(_checker.IsFinished ? SearchNeed.Nothing : SearchNeed.Offers);
    }

    public Rendering? Render() => _renderer?.Render();

    private GuessBatch? CurrentBatch(int turn)
    {
        while (_batches.TryPeek(out GuessBatch? batch))
        {
            if (batch.Turn == turn && (batch.Purpose == GuessPurpose.GiveUp || _checkedSymbols < batch.Symbols.Length))
            {
                return batch;
            }

            _batches.Dequeue();
            _checkedSymbols = 0;
        }

        return null;
    }

    private void CheckNext(GuessChecker checker, GuessBatch batch)
    {
        if (batch.Purpose == GuessPurpose.GiveUp)
        {
            checker.GiveUp();
            return;
        }

        int holes = _stream!.ErasedRowsOf(batch.Column).Length;
        bool isRunnerUp = batch.Purpose == GuessPurpose.CheckDecisive && _checkedSymbols > 0;
        checker.Check(batch.Column, batch.Symbols.AsSpan(_checkedSymbols, holes), isRunnerUp ? GuessPurpose.Check : batch.Purpose);
        _checkedSymbols += holes;
    }
}
