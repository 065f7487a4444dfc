using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

internal enum WalkEvent
{
    Moved,

    /// <summary>It needs a column of which the channel decoder has said nothing.</summary>
    NeedsOffer,

    NeedsGuess,
    Failed,

    /// <summary>At the end of what can be read, or of the budget.</summary>
    Ended,
}

/// <param name="Event">What happened.</param>
/// <param name="Column">The one that needs a guess.</param>
/// <param name="BlockToRank">Set if that column's guesses are better ranked by this block than tried in turn.</param>
/// <param name="Failure">No change from this offset on can mend the failure.</param>
internal readonly record struct WalkStep(WalkEvent Event, ColumnChecks? Column = null, int? BlockToRank = null, int Failure = 0);

/// <summary>The JPEG 2000 half of Bahmani's Figure 3-2: it checks headers and passes in order, until one fails or needs a guess.</summary>
/// <param name="settings">The speed-ups and the budget.</param>
/// <param name="stream">Whoever guesses fills its holes.</param>
/// <param name="auxiliaryBitsOf">For a column. Null if the channel decoder has said nothing of it.</param>
internal sealed class StreamWalk(UlpSettings settings, ErasedStream stream, Func<int, Hint[]?> auxiliaryBitsOf)
{
    // One hard place may take this share of the budget. After that its block is given up, so that the blocks after it still get their turn.
    private const int BudgetOverPatience = 4;

    // The least work of one check, for telling a hopeless pass in advance.
    private const int LeastCheckWork = 16;

    // With this much, few wrong candidates of 256 come through their column, and trying them in turn is quicker than ranking them all.
    private const int EnoughEvidenceBits = 14;

    private const int HeaderBytesWorthOne = 4;
    private const int MainHeaderWork = 100;

    private readonly ColumnChecks?[] _checks = new ColumnChecks?[stream.Layout.Columns];
    private readonly HashSet<Chunk> _givenUp = [];
    private (int Position, long Spent) _lastProgress;

    public Outline Outline { get; } = new(stream);

    public Verifier Verifier => field ??= new(stream, Outline);

    public GuessPath Path => field ??= new(stream, Outline);

    /// <summary>The offsets of the passes given up, in the order that they were.</summary>
    public List<int> GaveUpAt { get; } = [];

    /// <summary>The guesses that came in messages, each as a decoded column.</summary>
    public long ReceivedGuesses { get; set; }

    /// <summary>Of the budget. It bounds the messages too, which guesses that fail at once could otherwise fill memory with.</summary>
    public long Spent => Math.Max(Verifier.Work, LeastCheckWork * ReceivedGuesses);

    /// <summary>Each guess that failed, and each that stands.</summary>
    public long Verifications => Verifier.Verifications + Path.Choices.Count;

    private long Patience => settings.WorkBudget / BudgetOverPatience;

    public WalkStep Next() => HeedBudget() ?? (Path.Position < Outline.Passes.Count ? TryPass(Outline.Passes[Path.Position]) : TryHeader());

    /// <summary>Ends the walk if the budget is spent, and gives up a place that has had its share.</summary>
    /// <returns>Null if it did neither.</returns>
    public WalkStep? HeedBudget()
    {
        _lastProgress = Path.Position > _lastProgress.Position ? (Path.Position, Spent) : _lastProgress;
        if (Spent >= settings.WorkBudget)
        {
            return new(WalkEvent.Ended);
        }

        return Spent - _lastProgress.Spent > Patience ? GiveUp() : null;
    }

    /// <summary>Goes back to the last trusted guess, and leaves out the pass after it. A header left out ends the walk.</summary>
    public WalkStep GiveUp()
    {
        Path.RetreatTo(new Trust(stream, Outline, Path).Columns);
        _lastProgress = (Path.Position, Spent);
        if (Path.Position == Outline.Passes.Count)
        {
            GaveUpAt.Add(Outline.End);
            return new(WalkEvent.Ended);
        }

        _givenUp.Add(Outline.Passes[Path.Position]);
        GaveUpAt.Add(Outline.Passes[Path.Position].Offset);
        return Step(isAccepted: false);
    }

    /// <summary>How much a block looks like a picture's, in bits, up to the first hole after a column. Null if it fails by then.</summary>
    public int? SavedBits(int block, int column) =>
        Verifier.SavedBits(block, stream.NextHole(Math.Min(stream.Bytes.Length, stream.Layout.StartOf(column + 1)), stream.Bytes.Length));

    private WalkStep TryPass(Chunk pass)
    {
        Verifier.Work++;
        if (!Path.Reaches(pass) || _givenUp.Contains(pass))
        {
            return Step(isAccepted: false);
        }

        if (stream.NextOpenHole(pass.Offset, pass.End, Path.IsGuessed) is var hole && hole < pass.End)
        {
            return AskFor([.. stream.ColumnsWithHoles(hole, pass.End)], pass);
        }

        // Until something is guessed, all bytes are as they were sent.
        return Path.Choices.Count == 0 || Verifier.FailureUpTo(pass) is not { } failure
            ? Step(isAccepted: true)
            : Reject(settings.LocalisesErrors ? failure : pass.End);
    }

    private WalkStep AskFor(int[] open, Chunk pass)
    {
        if (!open.All(stream.IsGuessable))
        {
            return Step(isAccepted: false);
        }

        if (open.Any(column => auxiliaryBitsOf(column) is null))
        {
            return new(WalkEvent.NeedsOffer);
        }

        if (open.Sum(column => UnknownBits(column, pass)) > long.Log2(Patience / LeastCheckWork))
        {
            return Step(isAccepted: false);
        }

        ColumnChecks first = ChecksOf(open[0]);
        return new(WalkEvent.NeedsGuess, first, IsWorthRanking(first) ? pass.Block : null);
    }

    private WalkStep TryHeader()
    {
        if (Outline.IsComplete)
        {
            return new(WalkEvent.Ended);
        }

        (int start, int horizon) = (Outline.End, stream.NextOpenHole(Outline.End, stream.Bytes.Length, Path.IsGuessed));
        bool isRead = Outline.TryExtend(horizon, out int readTo);
        Verifier.Work += start == 0 ? MainHeaderWork : 4 + ((Math.Min(readTo, horizon) - start) / HeaderBytesWorthOne);
        if (isRead || readTo <= horizon || horizon == stream.Bytes.Length)
        {
            return isRead ? new(WalkEvent.Moved) : Reject(readTo);
        }

        int column = stream.Layout.ColumnAt(horizon);
        if (!stream.IsGuessable(column))
        {
            return new(WalkEvent.Ended);
        }

        return auxiliaryBitsOf(column) is null ? new(WalkEvent.NeedsOffer) : new(WalkEvent.NeedsGuess, ChecksOf(column));
    }

    // What a pass would have to search through for a column, unless a look ahead or a ranking narrows it.
    private int UnknownBits(int column, Chunk pass)
    {
        ColumnChecks checks = ChecksOf(column);
        int holes = stream.HolesIn(stream.Layout.StartOf(column), Math.Min(pass.End, stream.Layout.StartOf(column + 1)));
        return checks.Probes.Count > 0 || IsWorthRanking(checks) ? 0 : Math.Max(0, (8 * Math.Min(checks.Depth, holes)) - checks.HintBits);
    }

    private bool IsWorthRanking(ColumnChecks checks) =>
        settings.Ranks && checks.Depth == 1 && checks.EvidenceBits + checks.HintBits < EnoughEvidenceBits;

    private ColumnChecks ChecksOf(int column) =>
        _checks[column] is { } known && known.OutlineVersion == Outline.Version
            ? known
            : _checks[column] = new ColumnChecks(stream, Outline, column, auxiliaryBitsOf(column)!, settings.LooksAhead);

    private WalkStep Step(bool isAccepted)
    {
        Path.Step(isAccepted);
        return new(WalkEvent.Moved);
    }

    private WalkStep Reject(int failure)
    {
        Verifier.Verifications++;
        return new(WalkEvent.Failed, Failure: failure);
    }
}
