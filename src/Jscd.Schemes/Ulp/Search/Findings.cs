using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>What the source decoder has vouched for. The picture and the audit rest on this, not on the search's state.</summary>
internal sealed class Findings
{
    private Dictionary<int, int> _verified = [];
    private int _reportedGiveUps;

    /// <summary>The headers before this offset may be used, whatever is thought of their columns.</summary>
    public int HeadersEnd { get; private set; }

    public bool IsVerified(int column) => _verified.ContainsKey(column);

    /// <summary>Adds a column that the model has filled. No walk may be weighed after that.</summary>
    public void Vouch(int column, int guess) => _verified[column] = guess;

    /// <summary>Vouches for the guesses on a walk's path that can be trusted, and for no others.</summary>
    /// <returns>What that changes.</returns>
    public VerifiedGuess[] Weigh(ErasedStream stream, StreamWalk walk)
    {
        var trust = new Trust(stream, walk.Outline, walk.Path);
        Dictionary<int, int> verified = walk
            .Path.Choices.Where(choice => trust.Columns.Contains(choice.Checks.Column))
            .ToDictionary(choice => choice.Checks.Column, choice => choice.Guess);
        VerifiedGuess[] changes =
        [
            .. _verified.Keys.Except(verified.Keys).Select(column => new VerifiedGuess(column, null)),
            .. verified.Except(_verified).Select(guess => new VerifiedGuess(guess.Key, guess.Value)),
        ];
        _verified = verified;
        HeadersEnd = trust.HeadersEnd;
        return changes;
    }

    public UlpVerdict Report(StreamWalk walk, VerifiedGuess[] changes, SearchNeed need)
    {
        int[] gaveUpAt = [.. walk.GaveUpAt.Skip(_reportedGiveUps)];
        _reportedGiveUps = walk.GaveUpAt.Count;
        return new UlpVerdict(changes, gaveUpAt, need, walk.Verifications, walk.Path.Backtracks);
    }
}
