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

    /// <param name="scores">Those of the guesses under which no pass failed.</param>
    public static Shortlist Of(IEnumerable<GuessScore> scores)
    {
        GuessScore[] ranked = [.. scores.OrderByDescending(score => score.SavedBits)];
        return new Shortlist(
            [.. from score in ranked where ranked[0].SavedBits - score.SavedBits < HopelessLagBits select score.Guess],
            ranked.Length < 2 || ranked[0].SavedBits - ranked[1].SavedBits >= DecisiveLeadBits
        );
    }
}
