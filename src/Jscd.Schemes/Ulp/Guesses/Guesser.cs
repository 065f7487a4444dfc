using System.Runtime.InteropServices;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Guesses;

/// <summary>The Reed-Solomon half of Bahmani's Figure 3-2: which column to guess next, and how far back to go after a failure.</summary>
/// <remarks>It knows nothing of JPEG 2000 but what the verdicts say.</remarks>
internal sealed class Guesser(ReceivedMatrices received)
{
    private readonly Dictionary<int, ColumnGuesser> _columns = [];

    // The columns whose guesses stand, and then the one that is being guessed.
    private readonly List<ColumnGuesser> _path = [];
    private Phase _phase = Phase.AwaitingRequest;
    private int _turn;
    private int _settled;
    private long _workBitsOfOthers;
    private ColumnGuesser? _current;

    private enum Phase
    {
        AwaitingRequest,
        Guessing,
        OutOfGuesses,
    }

    public bool HasBatch => _phase == Phase.OutOfGuesses || (_phase == Phase.Guessing && _current!.HasNext);

    public long WorkBits => _workBitsOfOthers + (_current?.WorkBits ?? 0);

    /// <summary>There must be one. It may come before the last is answered, on the chance that all of that one fails.</summary>
    public GuessBatch NextBatch(int mostGuesses)
    {
        if (_phase == Phase.Guessing)
        {
            return _current!.NextBatch(_turn, mostGuesses);
        }

        _phase = Phase.AwaitingRequest;
        return new GuessBatch(_turn, 0, GuessPurpose.GiveUp, []);
    }

    public void Take(GuessVerdict verdict)
    {
        foreach (GuessFailure failure in verdict.Failures)
        {
            _current!.Take(failure);
        }

        foreach (GuessScore score in verdict.Scores)
        {
            _current!.Take(score);
        }

        bool endsTurn = verdict.Turn != _turn;
        _turn = verdict.Turn;
        _settled = verdict.Settled;
        if (verdict.Request is { } request)
        {
            Open(request);
        }
        else if (endsTurn)
        {
            GoBack(verdict.Failures[^1].To);
        }

        if (_phase == Phase.Guessing)
        {
            _current!.Seek();
            if (!_current.HasNext && !_current.AwaitsAnswers)
            {
                GoBack(int.MaxValue);
            }
        }
    }

    private void Open(ColumnRequest request)
    {
        CollectionsMarshal.SetCount(_path, request.Standing);
        _path.LastOrDefault()?.Stand();
        if (!_columns.TryGetValue(request.Column, out ColumnGuesser? column))
        {
            column = new ColumnGuesser(received.Offer(request.Column), received.HolesOf(request.Column));
            _columns[request.Column] = column;
            _workBitsOfOthers += received.ColumnBits;
        }

        _path.Add(column);
        TurnTo(column);
        column.Open(request);
        _phase = Phase.Guessing;
    }

    // Leaves the present column for the latest that has a hole before the failure, and another guess to try.
    private void GoBack(int failure)
    {
        for (_path.RemoveAt(_path.Count - 1); _path.Count > _settled; _path.RemoveAt(_path.Count - 1))
        {
            ColumnGuesser column = _path[^1];
            if (column.FirstHole >= failure)
            {
                continue;
            }

            TurnTo(column);
            column.Blame(failure);
            column.Seek();
            if (column.HasNext)
            {
                return;
            }

            // Its guesses failed in many places, so any column before it may be to blame.
            failure = int.MaxValue;
        }

        _phase = Phase.OutOfGuesses;
    }

    // Only the current column works, so the total needs no sum over them all.
    private void TurnTo(ColumnGuesser column)
    {
        _workBitsOfOthers = WorkBits - column.WorkBits;
        _current = column;
    }
}
