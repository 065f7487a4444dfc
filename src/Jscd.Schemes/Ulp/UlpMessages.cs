using Jscd.Fec.ReedSolomon;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes.Ulp;

/// <summary>How a frame is to be protected. It goes from the encoder to the packetizer, and to the meter.</summary>
/// <param name="Matrices">How many the frame takes.</param>
/// <param name="Parity">For each column of a matrix.</param>
/// <param name="Sides">Each matrix's side information.</param>
/// <param name="CurveBytes">With the next, the codestream's quality curve.</param>
/// <param name="CurvePsnrDb">The quality at each of those lengths.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record UlpPlan(
    [property: Key(0)] int Matrices,
    [property: Key(1)] int[] Parity,
    [property: Key(2)] byte[][] Sides,
    [property: Key(3)] int[] CurveBytes,
    [property: Key(4)] float[] CurvePsnrDb
) : SenderPlan;

/// <summary>
/// A batch of columns to guess. A first estimate with no opening says that too few packets came to tell the parity pattern.
/// </summary>
[BodyTag(1)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record UlpEstimate([property: Key(0)] UlpOpening? Opening, [property: Key(1)] ColumnOffer[] Offers) : EstimateBody;

/// <summary>All that Reed-Solomon decoding gives by itself.</summary>
/// <param name="Rows">The packets of a matrix.</param>
/// <param name="Parity">For each column of a matrix.</param>
/// <param name="LostRows">For each matrix, in rising order.</param>
/// <param name="Stream">The codestream, with 0 for each byte that is still erased.</param>
/// <param name="GuessDepth">Columns that lack no more symbols than this will be offered.</param>
/// <param name="IdealHeaders">With <c>source.headers = ideal</c>.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record UlpOpening(
    [property: Key(0)] int Rows,
    [property: Key(1)] int[] Parity,
    [property: Key(2)] int[][] LostRows,
    [property: Key(3)] byte[] Stream,
    [property: Key(4)] int GuessDepth,
    [property: Key(5)] byte[]? IdealHeaders
);

/// <summary>
/// Every value that a column's erased data symbols could have: the origin, plus any multiple of each direction, in GF(256).
/// </summary>
/// <remarks>
/// The origin is 0 in the first few symbols, and direction i is 1 in the i-th of them. So the multiples are the guessed symbols.
/// </remarks>
[MessagePackObject(AllowPrivate = true)]
internal sealed record ColumnOffer(
    [property: Key(0)] int Column,
    [property: Key(1)] byte[] Origin,
    [property: Key(2)] byte[][] Directions,
    [property: Key(3)] Hint[] Hints
)
{
    /// <param name="symbol">Counted among the erased ones.</param>
    /// <param name="guess">The guessed symbols, with the first in the highest byte.</param>
    public byte SymbolAt(int symbol, int guess)
    {
        int value = Origin[symbol];
        for (int i = Directions.Length - 1; i >= 0; i--, guess >>= 8)
        {
            value ^= GaloisField.Multiply(guess & 0xFF, Directions[i][symbol]);
        }

        return (byte)value;
    }
}

/// <summary>Some bits of an erased symbol that are known by other means.</summary>
[MessagePackObject(AllowPrivate = true)]
internal readonly record struct Hint([property: Key(0)] int Symbol, [property: Key(1)] byte Mask, [property: Key(2)] byte Bits);

/// <summary>How far the source decoder's search has come.</summary>
/// <param name="Changes">Guesses newly verified, or taken back.</param>
/// <param name="GaveUpAt">The offsets of passes that it has newly given up, each with the rest of its block.</param>
/// <param name="Need">What it asks of the channel decoder.</param>
/// <param name="Verifications">The candidates that it has tried, in all.</param>
/// <param name="Backtracks">The times that it went back over a pass which it had accepted, in all.</param>
[BodyTag(1)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record UlpVerdict(
    [property: Key(0)] VerifiedGuess[] Changes,
    [property: Key(1)] int[] GaveUpAt,
    [property: Key(2)] SearchNeed Need,
    [property: Key(3)] long Verifications,
    [property: Key(4)] long Backtracks
) : VerdictBody;

/// <summary>A null guess takes back the column's earlier one.</summary>
[MessagePackObject(AllowPrivate = true)]
internal readonly record struct VerifiedGuess([property: Key(0)] int Column, [property: Key(1)] int? Guess);

/// <summary>How much a block decodes like a picture's under a guess: the bits that a fixed model of pictures would save on it.</summary>
[MessagePackObject(AllowPrivate = true)]
internal readonly record struct GuessScore([property: Key(0)] int Guess, [property: Key(1)] int SavedBits);

internal enum SearchNeed : byte
{
    /// <summary>It answers after a slice of work, so that a long search cannot hold up other frames.</summary>
    Time,

    /// <summary>The next batch.</summary>
    Offers,

    /// <summary>It has reached the end, or its budget.</summary>
    Nothing,
}
