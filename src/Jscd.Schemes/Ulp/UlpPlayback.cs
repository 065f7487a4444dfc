using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Guesses;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp;

/// <summary>Rebuilds, from the messages of either exchange, the codestream that the source decoder vouched for.</summary>
internal sealed class UlpPlayback(EstimateBody first)
{
    private readonly Dictionary<int, List<GuessBatch>> _batchesOf = [];

    /// <summary>Null if the frame was lost.</summary>
    public ErasedStream? Stream { get; } =
        (first is GuessEstimate guessed ? guessed.Opening : ((UlpEstimate)first).Opening) is { } opening ? new(opening) : null;

    public static UlpVerdict? ProgressOf(Verdict? verdict) =>
        verdict?.Body is GuessVerdict judged ? judged.Progress : (UlpVerdict?)verdict?.Body;

    public void Take(EstimateBody estimate)
    {
        foreach (ColumnOffer offer in (estimate as UlpEstimate)?.Offers ?? [])
        {
            Stream!.Add(offer);
        }

        foreach (GuessBatch batch in (estimate as GuessEstimate)?.Batches ?? [])
        {
            _batchesOf.TryAdd(batch.Column, []);
            _batchesOf[batch.Column].Add(batch);
        }
    }

    public void Apply(VerifiedGuess change)
    {
        (int column, int? guess) = change;
        if (Stream!.OfferOf(column) is not null)
        {
            Stream.Fill(column, guess);
            return;
        }

        int holes = Stream.ErasedRowsOf(column).Length;
        IEnumerable<byte[]> sent = Enumerable.Reverse(_batchesOf[column]).SelectMany(batch => batch.Symbols.Chunk(holes));
        bool IsVouchedFor(byte[] symbols) => GuessBatch.GuessOf(symbols, Stream.DeficitOf(column)) == guess;
        Stream.Fill(column, guess is null ? new byte[holes] : sent.First(IsVouchedFor));
    }
}
