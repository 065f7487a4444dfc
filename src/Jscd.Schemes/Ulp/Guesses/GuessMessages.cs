using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes.Ulp.Guesses;

/// <summary>Columns that the Reed-Solomon decoder has guessed and decoded.</summary>
/// <param name="Opening">In the first estimate, unless too few packets came to tell the parity pattern.</param>
/// <param name="Guessable">With the opening, the columns that may be asked for.</param>
/// <param name="Batches">To be checked in order.</param>
[BodyTag(3)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record GuessEstimate(
    [property: Key(0)] UlpOpening? Opening,
    [property: Key(1)] GuessableColumn[] Guessable,
    [property: Key(2)] GuessBatch[] Batches
) : EstimateBody;

/// <summary>The source decoder needs the auxiliary bits only to know how much doubt is left in a guess that meets them.</summary>
[MessagePackObject(AllowPrivate = true)]
internal readonly record struct GuessableColumn([property: Key(0)] int Column, [property: Key(1)] Hint[] AuxiliaryBits);

internal enum GuessPurpose : byte
{
    /// <summary>Check each in turn, until one holds.</summary>
    Check,

    /// <summary>The same, and the first led its ranking by more than chance would.</summary>
    CheckDecisive,

    /// <summary>Score them all.</summary>
    Rank,

    /// <summary>There are none. No guess is left for any column that is not settled.</summary>
    GiveUp,
}

/// <summary>Rival guesses at one column. If a guess at it stands, they take back that one and all made since.</summary>
/// <param name="Turn">From the latest verdict that was heard. A batch of an earlier turn is out of date, and is not checked.</param>
/// <param name="Column">The one that is guessed.</param>
/// <param name="Purpose">What is asked of the source decoder.</param>
/// <param name="Symbols">For each guess, all the column's erased data symbols as decoded. The first few are the guess itself.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record GuessBatch(
    [property: Key(0)] int Turn,
    [property: Key(1)] int Column,
    [property: Key(2)] GuessPurpose Purpose,
    [property: Key(3)] byte[] Symbols
)
{
    /// <summary>The guess that a column was decoded from, with its first symbol in the highest byte.</summary>
    public static int GuessOf(ReadOnlySpan<byte> symbols, int depth) => depth == 1 ? symbols[0] : (symbols[0] << 8) | symbols[1];
}

/// <summary>What became of the guesses that were checked since the last verdict. They are all at one column.</summary>
/// <param name="Turn">Goes up when the rest of that column's guesses are not wanted: one held, or none can mend the failure.</param>
/// <param name="Failures">In the order of the guesses.</param>
/// <param name="Scores">Of the guesses that were to be ranked and did not fail.</param>
/// <param name="Request">Set if the checks came as far as a column that has no guess.</param>
/// <param name="Settled">The first guesses that stand, which may not be revised.</param>
/// <param name="Progress">What the source decoder vouches for, and whether it has finished.</param>
[BodyTag(3)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record GuessVerdict(
    [property: Key(0)] int Turn,
    [property: Key(1)] GuessFailure[] Failures,
    [property: Key(2)] GuessScore[] Scores,
    [property: Key(3)] ColumnRequest? Request,
    [property: Key(4)] int Settled,
    [property: Key(5)] UlpVerdict Progress
) : VerdictBody;

/// <summary>A check failed, and only a change between two offsets can mend it (Bahmani, 4.1.2).</summary>
/// <param name="Guess">The one under which it failed.</param>
/// <param name="From">The start of the failed block if that lies in the column, so that no other guess is to blame. Otherwise 0.</param>
/// <param name="To">The first byte that the check did not need.</param>
[MessagePackObject(AllowPrivate = true)]
internal readonly record struct GuessFailure([property: Key(0)] int Guess, [property: Key(1)] int From, [property: Key(2)] int To);

/// <summary>The column that the next pass or header needs.</summary>
/// <param name="Standing">How many guesses stand before it.</param>
/// <param name="Column">The one to guess.</param>
/// <param name="DueBytes">Its erased symbols that the codestream's syntax fixes.</param>
/// <param name="WantsRanking">Too few passes end in it to tell its guesses apart, but scores would.</param>
/// <param name="OutlineVersion">While this is the same, a guess that failed with no other to blame would fail again.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record ColumnRequest(
    [property: Key(0)] int Standing,
    [property: Key(1)] int Column,
    [property: Key(2)] Hint[] DueBytes,
    [property: Key(3)] bool WantsRanking,
    [property: Key(4)] int OutlineVersion
);
