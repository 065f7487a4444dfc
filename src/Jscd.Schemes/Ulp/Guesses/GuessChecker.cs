using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp.Guesses;

/// <summary>Puts one decoded column at a time into the codestream, and finds where it fails or which column is needed next.</summary>
/// <remarks>It never chooses a guess. Between two calls, only guesses that have not failed are on its path.</remarks>
internal sealed class GuessChecker(UlpSettings settings, ErasedStream stream, StreamWalk walk, Findings findings)
{
    // Weighing the evidence of one pass takes about as long as decoding this many bytes.
    private const int WeighingWork = 2;

    private readonly GuessPath _path = walk.Path;
    private readonly WalkStep[] _requests = new WalkStep[stream.Layout.Columns];
    private readonly List<GuessFailure> _failures = [];
    private readonly List<GuessScore> _scores = [];
    private ColumnRequest? _request;
    private bool _hasPathChanged;
    private long _weighedPasses;

    /// <summary>0 until it has first walked the stream.</summary>
    public int Turn { get; private set; }

    public bool IsFinished { get; private set; }

    /// <summary>In bytes decoded.</summary>
    public long Work => walk.Verifier.Work + (WeighingWork * _weighedPasses);

    /// <summary>Walks as far as the first hole that matters.</summary>
    public void Start() => EndTurn(WalkOn(walk.Next()));

    /// <summary>Goes on without the place that no guess could mend.</summary>
    public void GiveUp()
    {
        while (_path.Choices.Count > _path.Settled)
        {
            _path.RemoveLast();
        }

        EndTurn(WalkOn(walk.GiveUp()));
    }

    public void Check(int column, ReadOnlySpan<byte> symbols, GuessPurpose purpose)
    {
        while (_path.IsGuessed(column))
        {
            _path.RemoveLast();
            _hasPathChanged = true;
        }

        if (walk.HeedBudget() is { } cut)
        {
            EndTurn(WalkOn(cut));
            return;
        }

        ColumnChecks checks = _requests[column].Column!;
        int guess = GuessBatch.GuessOf(symbols, checks.Depth);
        walk.ReceivedGuesses++;
        stream.Fill(column, symbols);
        if (LookAhead(checks, guess) is { } failure)
        {
            walk.Verifier.Verifications++;
            Fail(column, failure);
        }
        else if (purpose == GuessPurpose.Rank)
        {
            Score(column, guess);
        }
        else
        {
            Follow(checks, guess, purpose == GuessPurpose.CheckDecisive);
        }
    }

    /// <summary>All that has happened since the last verdict.</summary>
    public GuessVerdict Report(SearchNeed need)
    {
        // Most rounds only fail guesses at one column, and leave the evidence for the others as it was.
        VerifiedGuess[] changes = _hasPathChanged ? findings.Weigh(stream, walk) : [];
        _weighedPasses += _hasPathChanged ? _path.Position : 0;
        var verdict = new GuessVerdict(Turn, [.. _failures], [.. _scores], _request, _path.Settled, findings.Report(walk, changes, need));
        _failures.Clear();
        _scores.Clear();
        _request = null;
        _hasPathChanged = false;
        return verdict;
    }

    // The pivot's pass comes first, since a failure that rests on one symbol rules out the most.
    private GuessFailure? LookAhead(ColumnChecks checks, int guess)
    {
        GuessFailure? failure = checks.PivotProbe is { } pivotProbe ? Probe(pivotProbe, guess) : null;
        for (int i = 0; failure is null && i < checks.Probes.Count; i++)
        {
            failure = Probe(checks.Probes[i], guess);
        }

        return failure;
    }

    private GuessFailure? Probe(Chunk probe, int guess) =>
        walk.Verifier.FailureAhead(probe) is { } failure
            ? new GuessFailure(guess, walk.Outline.PassesOf(probe.Block)[0].Offset, settings.LocalisesErrors ? failure : probe.End)
            : null;

    private void Score(int column, int guess)
    {
        if (walk.SavedBits(_requests[column].BlockToRank!.Value, column) is { } bits)
        {
            _scores.Add(new GuessScore(guess, bits));
        }
        else
        {
            _failures.Add(new GuessFailure(guess, 0, stream.Bytes.Length));
        }
    }

    private void Follow(ColumnChecks checks, int guess, bool isDecisive)
    {
        _path.Add(checks, guess, isDecisive);
        WalkStep stop = WalkOn(walk.Next());
        if (stop.Event == WalkEvent.Failed)
        {
            _path.RemoveLast();
            Fail(checks.Column, new GuessFailure(guess, 0, stop.Failure));
        }
        else
        {
            EndTurn(stop);
        }
    }

    // A failure that rests on none of the column's holes would be the same under its other guesses.
    private void Fail(int column, GuessFailure failure)
    {
        _failures.Add(failure);
        int start = Math.Max(failure.From, stream.Layout.StartOf(column));
        Turn += stream.HolesIn(start, Math.Min(failure.To, stream.Layout.StartOf(column + 1))) == 0 ? 1 : 0;
    }

    // Returns the first step that the channel decoder must hear of. It can do nothing about a failure if every guess is settled,
    // nor about a column that it did not list.
    private WalkStep WalkOn(WalkStep step)
    {
        while (true)
        {
            bool isAllSettled = _path.Settled == _path.Choices.Count;
            bool isHopeless = step.Event == WalkEvent.NeedsOffer || (step.Event == WalkEvent.Failed && isAllSettled);
            if (!isHopeless && step.Event != WalkEvent.Moved)
            {
                return step;
            }

            step = isHopeless ? walk.GiveUp() : walk.Next();
        }
    }

    private void EndTurn(WalkStep stop)
    {
        Turn++;
        _hasPathChanged = true;
        IsFinished = stop.Event == WalkEvent.Ended;
        if (stop.Column is { } checks)
        {
            _requests[checks.Column] = stop;
            _request = new(_path.Choices.Count, checks.Column, checks.DueBytes, stop.BlockToRank is not null, checks.OutlineVersion);
        }
    }
}
