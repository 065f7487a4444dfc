using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>A column's likeliest candidates, given the guesses before it, where too few passes end in it to tell them apart.</summary>
/// <remarks>
/// The MQ coder's probabilities wander, and wrong bytes decode to decisions that follow them. A picture's decisions do
/// not, so a model with fixed probabilities codes those in fewer bits than the MQ coder did, and wrong ones in more.
/// Over a column that gap is tens of bits, which shows the right candidate long before its pass ends.
/// </remarks>
/// <param name="Guesses">The best first.</param>
/// <param name="IsDecisive">Whether the first leads by more than one of 256 wrong candidates would by chance.</param>
internal sealed record Shortlist(int[] Guesses, bool IsDecisive)
{
    private const int DecisiveLeadBits = 16;
    private const int HopelessLagBits = 32;

    /// <param name="candidates">The column's.</param>
    /// <param name="stream">Its holes in that column are overwritten.</param>
    /// <param name="savedBits">Scores the stream as it stands, or gives null if a pass fails.</param>
    public static Shortlist Of(Candidates candidates, ErasedStream stream, Func<int?> savedBits)
    {
        List<(int Guess, int Bits)> scored = [];
        for (int number = 0; candidates[number] is { } guess; number++)
        {
            stream.Fill(candidates.Column, guess);
            if (savedBits() is { } bits)
            {
                scored.Add((guess, bits));
            }
        }

        (int Guess, int Bits)[] ranked = [.. scored.OrderByDescending(candidate => candidate.Bits)];
        return new Shortlist(
            [.. from candidate in ranked where ranked[0].Bits - candidate.Bits < HopelessLagBits select candidate.Guess],
            ranked.Length < 2 || ranked[0].Bits - ranked[1].Bits >= DecisiveLeadBits
        );
    }
}
