using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp.Guesses;

/// <summary>Makes the guesses at one column, and leaves out those that the auxiliary bits or the verdicts rule out.</summary>
/// <param name="column">All that it could be. This never leaves the channel decoder.</param>
/// <param name="holes">The offsets of its erased symbols.</param>
/// <param name="columnBits">The channel symbols of its codeword.</param>
internal sealed class ColumnGuesser(ColumnOffer column, int[] holes, int columnBits)
{
    // What is wrong in itself, and what is wrong with the present guesses at the columns before.
    private readonly Exclusions _wrongAlone = new(column);
    private readonly Exclusions _wrongHere = new(column);

    // A guess's number is its place in the order of trying. These are the numbers of those that are sent and not yet answered.
    private readonly Queue<int> _awaited = new();
    private readonly List<GuessScore> _scores = [];
    private Shortlist? _shortlist;
    private bool _isRanking;
    private int? _outlineVersion;
    private int _next;
    private int _standing;
    private long _decodedColumns;

    /// <summary>A codeword for the column's solve and for each guess sent, and the symbols that it took to rule others out.</summary>
    public long WorkBits => ((1 + _decodedColumns) * columnBits) + (8 * (_wrongAlone.DecodedSymbols + _wrongHere.DecodedSymbols));

    public int FirstHole => holes[0];

    /// <summary>As of the last <see cref="Seek"/>.</summary>
    public bool HasNext => _next < Count;

    public bool AwaitsAnswers => _awaited.Count > 0;

    private int Depth => column.Directions.Length;

    private int Count => _shortlist?.Guesses.Length ?? 1 << (8 * Depth);

    /// <summary>Starts from the first guess, since those at the columns before have changed.</summary>
    public void Open(ColumnRequest request)
    {
        if (_outlineVersion != request.OutlineVersion)
        {
            _outlineVersion = request.OutlineVersion;
            _wrongAlone.Clear();
            foreach (Hint hint in request.DueBytes.UnionBy(column.Hints, hint => hint.Symbol))
            {
                _wrongAlone.AddAllBut(hint);
            }
        }

        _wrongHere.Clear();
        _awaited.Clear();
        _scores.Clear();
        _shortlist = null;
        _isRanking = request.WantsRanking;
        _next = 0;
    }

    /// <summary>Moves on to a guess that is not ruled out. Once all are scored, it starts again with the best.</summary>
    public void Seek()
    {
        while (HasNext && (_wrongAlone.Contains(GuessAt(_next)) || _wrongHere.Contains(GuessAt(_next))))
        {
            _next++;
        }

        if (_isRanking && !HasNext && !AwaitsAnswers)
        {
            _shortlist = Shortlist.Of(_scores);
            _isRanking = false;
            _next = 0;
        }
    }

    /// <summary>Decodes the column under each of its next guesses. There must be one.</summary>
    public GuessBatch NextBatch(int turn, int mostGuesses)
    {
        GuessPurpose check = _next == 0 && _shortlist is { IsDecisive: true } ? GuessPurpose.CheckDecisive : GuessPurpose.Check;
        GuessPurpose purpose = _isRanking ? GuessPurpose.Rank : check;
        byte[] symbols = new byte[Math.Min(mostGuesses, Count - _next) * holes.Length];
        int length = 0;
        for (; HasNext && length < symbols.Length; Seek())
        {
            int guess = GuessAt(_next);
            for (int symbol = 0; symbol < holes.Length; symbol++)
            {
                symbols[length++] = column.SymbolAt(symbol, guess);
            }

            _awaited.Enqueue(_next++);
            _decodedColumns++;
        }

        Array.Resize(ref symbols, length);
        return new GuessBatch(turn, column.Column, purpose, symbols);
    }

    public void Take(GuessFailure failure)
    {
        _awaited.Dequeue();
        RuleOut(failure);
    }

    public void Take(GuessScore score)
    {
        _awaited.Dequeue();
        _scores.Add(score);
    }

    /// <summary>The first guess that is not answered held. Those sent after it were not checked, so they are still to try.</summary>
    public void Stand()
    {
        if (_awaited.TryPeek(out int number))
        {
            _standing = GuessAt(number);
            _next = number + 1;
            _awaited.Clear();
        }
    }

    /// <summary>Takes back the guess that stood, since no later column can mend a failure before an offset.</summary>
    public void Blame(int failure) => RuleOut(new GuessFailure(_standing, 0, failure));

    // A failure that rests on one erased symbol condemns its value, which 256 guesses share where two symbols are guessed.
    private void RuleOut(GuessFailure failure)
    {
        Exclusions exclusions = failure.From > 0 ? _wrongAlone : _wrongHere;
        int first = HolesBefore(failure.From);
        if (Depth > 1 && HolesBefore(failure.To) == first + 1)
        {
            exclusions.AddSymbol(first, failure.Guess);
        }
        else
        {
            exclusions.AddGuess(failure.Guess);
        }
    }

    private int HolesBefore(int offset) => Array.BinarySearch(holes, offset) is var found && found >= 0 ? found : ~found;

    // Two symbols are counted through along diagonals, so that the guesses of a batch differ in both and each failure is news.
    private int GuessAt(int number)
    {
        if (_shortlist is not null)
        {
            return _shortlist.Guesses[number];
        }

        int first = number & byte.MaxValue;
        return Depth == 1 ? first : (first << 8) | (first ^ (number >> 8));
    }
}
