using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>
/// Bahmani's Figure 3-2 as a depth-first search of the offered candidates. A column is guessed when a pass or a header first needs it.
/// </summary>
internal sealed class GuessSearch(ErasedStream stream, StreamWalk walk)
{
    private readonly Candidates?[] _candidates = new Candidates?[stream.Layout.Columns];
    private readonly Cursor[] _cursors = new Cursor[stream.Layout.Columns];
    private readonly GuessPath _path = walk.Path;
    private bool _isFinished;

    /// <summary>Searches for about as long as a slice of work takes.</summary>
    public SearchNeed Run(long slice)
    {
        SearchNeed need = _isFinished ? SearchNeed.Nothing : SearchNeed.Time;
        for (long end = walk.Spent + slice; need == SearchNeed.Time && walk.Spent < end;)
        {
            need = Follow(walk.Next());
        }

        _isFinished = need == SearchNeed.Nothing;
        return need;
    }

    private SearchNeed Follow(WalkStep step) =>
        step.Event switch
        {
            WalkEvent.Moved => SearchNeed.Time,
            WalkEvent.NeedsOffer => SearchNeed.Offers,
            WalkEvent.NeedsGuess when TryAdd(step.Column!, step.BlockToRank) || TryRevise(int.MaxValue) => SearchNeed.Time,
            WalkEvent.Failed when TryRevise(step.Failure) => SearchNeed.Time,
            WalkEvent.Ended => SearchNeed.Nothing,
            _ => Follow(walk.GiveUp()),
        };

    // Returns false if the column has no candidate.
    private bool TryAdd(ColumnChecks checks, int? blockToRank)
    {
        int column = checks.Column;
        Candidates candidates =
            _candidates[column] is { } known && known.Checks == checks
                ? known
                : _candidates[column] = new Candidates(stream, walk.Verifier, checks);
        var cursor = new Cursor(candidates, blockToRank is { } block ? Rank(candidates, block) : null, 0);
        if (cursor.GuessAt(0) is not { } guess)
        {
            return false;
        }

        _cursors[column] = cursor;
        stream.Fill(column, guess);
        _path.Add(checks, guess, cursor.Shortlist is { IsDecisive: true });
        return true;
    }

    private Shortlist Rank(Candidates candidates, int block)
    {
        List<GuessScore> scores = [];
        for (int number = 0; candidates[number] is { } guess; number++)
        {
            stream.Fill(candidates.Checks.Column, guess);
            if (walk.SavedBits(block, candidates.Checks.Column) is { } bits)
            {
                scores.Add(new GuessScore(guess, bits));
            }
        }

        return Shortlist.Of(scores);
    }

    // Moves to the next hypothesis that differs from this one before an offset. Any other would fail in the same way.
    // Returns false if there is none. Only settled guesses are then left.
    private bool TryRevise(int failure)
    {
        while (_path.Choices.Count > _path.Settled)
        {
            (ColumnChecks checks, int failed, _, _) = _path.Choices[^1];
            int column = checks.Column;
            if (stream.OffsetOf(column, 0) < failure)
            {
                bool blamesFirstAlone = checks.Depth > 1 && stream.OffsetOf(column, 1) >= failure;
                for (int number = _cursors[column].Number + 1; _cursors[column].GuessAt(number) is { } guess; number++)
                {
                    bool keepsFirst = checks.Depth > 1 && guess >> 8 == failed >> 8;
                    if (!(keepsFirst && blamesFirstAlone))
                    {
                        _cursors[column] = _cursors[column] with { Number = number };
                        stream.Fill(column, guess);
                        _path.ReplaceLast(guess, stream.OffsetOf(column, keepsFirst ? 1 : 0));
                        return true;
                    }
                }

                failure = int.MaxValue;
            }

            _path.RemoveLast();
        }

        return false;
    }

    /// <summary>One column's place in its list of candidates.</summary>
    private readonly record struct Cursor(Candidates Candidates, Shortlist? Shortlist, int Number)
    {
        public int? GuessAt(int number) =>
            Shortlist is null ? Candidates[number]
            : number < Shortlist.Guesses.Length ? Shortlist.Guesses[number]
            : null;
    }
}
