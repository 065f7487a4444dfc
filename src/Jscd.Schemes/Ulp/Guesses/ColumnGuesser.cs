using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp.Guesses;

/// <summary>Makes the guesses at one column, and leaves out those that the auxiliary bits or the verdicts rule out.</summary>
/// <param name="column">All that it could be. This never leaves the channel decoder.</param>
/// <param name="holes">The offsets of its erased symbols.</param>
internal sealed class ColumnGuesser(ColumnOffer column, int[] holes)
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
    private long _sentSymbols;

    /// <summary>The erased symbols decoded, to send them or to rule a guess out. Each takes a step for each guessed one.</summary>
    public long WorkBits => 8L * Depth * (_sentSymbols + _wrongAlone.DecodedSymbols + _wrongHere.DecodedSymbols);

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
            _sentSymbols += holes.Length;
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

    // The pairs of equal symbols come first: they differ in every erased symbol, so each failure may rule out a value of one.
    // The others follow by their first symbol, which lets the source decoder resume its check at the second.
    private static int PairAt(int number)
    {
        if (number <= byte.MaxValue)
        {
            return (number << 8) | number;
        }

        (int first, int other) = Math.DivRem(number - byte.MaxValue - 1, byte.MaxValue);
        return (first << 8) | (other < first ? other : other + 1);
    }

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

    private int GuessAt(int number) => _shortlist?.Guesses[number] ?? (Depth == 1 ? number : PairAt(number));
}
