using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>
/// Bahmani's Figure 3-2 as a depth-first search along the codestream. A column is guessed when a pass or a header first needs it.
/// </summary>
internal sealed class GuessSearch(UlpSettings settings, ErasedStream stream, Outline outline)
{
    // One hard place may take this share of the budget. After that its block is given up, so that the blocks after it still get their turn.
    private const int BudgetOverPatience = 4;

    // The least work of one check, for telling a hopeless pass in advance.
    private const int LeastCheckWork = 16;

    // With this much, few wrong candidates of 256 come through their column, and trying them in turn is quicker than ranking them all.
    private const int EnoughEvidenceBits = 14;

    private const int HeaderBytesWorthOne = 4;
    private const int MainHeaderWork = 100;

    private readonly Verifier _verifier = new(stream, outline);
    private readonly Candidates?[] _candidates = new Candidates?[stream.Layout.Columns];
    private readonly HashSet<Chunk> _givenUp = [];
    private (int Position, long Work) _lastProgress;
    private bool _isFinished;

    public GuessPath Path { get; } = new(stream, outline);

    /// <summary>The offsets of the passes given up, in the order that they were.</summary>
    public List<int> GaveUpAt { get; } = [];

    public long Work => _verifier.Work;

    /// <summary>Each candidate that failed, and each that stands.</summary>
    public long Verifications => _verifier.Verifications + Path.Choices.Count;

    private long Patience => settings.WorkBudget / BudgetOverPatience;

    /// <summary>Searches for about as long as a slice of work takes.</summary>
    public SearchNeed Run(long slice)
    {
        SearchNeed need = _isFinished ? SearchNeed.Nothing : SearchNeed.Time;
        for (long end = Work + slice; need == SearchNeed.Time && Work < end;)
        {
            _lastProgress = Path.Position > _lastProgress.Position ? (Path.Position, Work) : _lastProgress;
            need =
                Work >= settings.WorkBudget ? SearchNeed.Nothing
                : Work - _lastProgress.Work > Patience ? GiveUp()
                : Path.Position < outline.Passes.Count ? TryPass(outline.Passes[Path.Position])
                : TryHeader();
        }

        _isFinished = need == SearchNeed.Nothing;
        return need;
    }

    private SearchNeed TryPass(Chunk pass)
    {
        _verifier.Work++;
        if (!Path.Reaches(pass) || _givenUp.Contains(pass))
        {
            return Step(isAccepted: false);
        }

        if (stream.NextOpenHole(pass.Offset, pass.End, Path.IsGuessed) is var hole && hole < pass.End)
        {
            int[] open = [.. stream.ColumnsWithHoles(hole, pass.End)];
            return !open.All(stream.IsGuessable) ? Step(isAccepted: false)
                : open.Any(column => stream.OfferOf(column) is null) ? SearchNeed.Offers
                : open.Sum(column => UnknownBits(column, pass)) > long.Log2(Patience / LeastCheckWork) ? Step(isAccepted: false)
                : Guess(open[0], RankedFor(open[0], pass));
        }

        // Until something is guessed, all bytes are as they were sent.
        return Path.Choices.Count == 0 || _verifier.FailureUpTo(pass) is not { } failure
            ? Step(isAccepted: true)
            : Reject(settings.LocalisesErrors ? failure : pass.End);
    }

    private SearchNeed TryHeader()
    {
        if (outline.IsComplete)
        {
            return SearchNeed.Nothing;
        }

        (int start, int horizon) = (outline.End, stream.NextOpenHole(outline.End, stream.Bytes.Length, Path.IsGuessed));
        bool isRead = outline.TryExtend(horizon, out int readTo);
        _verifier.Work += start == 0 ? MainHeaderWork : 4 + ((Math.Min(readTo, horizon) - start) / HeaderBytesWorthOne);
        if (isRead || readTo <= horizon || horizon == stream.Bytes.Length)
        {
            return isRead ? SearchNeed.Time : Reject(readTo);
        }

        int column = stream.Layout.ColumnAt(horizon);
        return !stream.IsGuessable(column) ? SearchNeed.Nothing
            : stream.OfferOf(column) is null ? SearchNeed.Offers
            : Guess(column, shortlist: null);
    }

    // What a pass would have to search through for a column, unless a look ahead or a ranking narrows it.
    private int UnknownBits(int column, Chunk pass)
    {
        Candidates candidates = CandidatesOf(column);
        int symbols = Math.Min(
            candidates.Depth,
            stream.HolesIn(stream.Layout.StartOf(column), Math.Min(pass.End, stream.Layout.StartOf(column + 1)))
        );
        return candidates.HasProbes || IsWorthRanking(candidates) ? 0 : Math.Max(0, (8 * symbols) - candidates.HintBits);
    }

    private bool IsWorthRanking(Candidates candidates) =>
        settings.Ranks && candidates.Depth == 1 && candidates.EvidenceBits + candidates.HintBits < EnoughEvidenceBits;

    private Shortlist? RankedFor(int column, Chunk pass)
    {
        int horizon = stream.NextHole(Math.Min(stream.Bytes.Length, stream.Layout.StartOf(column + 1)), stream.Bytes.Length);
        return IsWorthRanking(CandidatesOf(column))
            ? Shortlist.Of(CandidatesOf(column), stream, () => _verifier.SavedBits(pass.Block, horizon))
            : null;
    }

    private Candidates CandidatesOf(int column) =>
        _candidates[column] is { } known && known.OutlineVersion == outline.Version
            ? known
            : _candidates[column] = new Candidates(stream, outline, _verifier, column, settings.LooksAhead);

    private SearchNeed Step(bool isAccepted)
    {
        Path.Step(isAccepted);
        return SearchNeed.Time;
    }

    private SearchNeed Guess(int column, Shortlist? shortlist) =>
        Path.TryAdd(CandidatesOf(column), shortlist) || Path.TryRevise(int.MaxValue) ? SearchNeed.Time : GiveUp();

    private SearchNeed Reject(int failure)
    {
        _verifier.Verifications++;
        return Path.TryRevise(failure) ? SearchNeed.Time : GiveUp();
    }

    // Without a header, nothing after it can be placed.
    private SearchNeed GiveUp()
    {
        Path.RetreatTo(new Trust(stream, outline, Path).Columns);
        _lastProgress = (Path.Position, Work);
        if (Path.Position == outline.Passes.Count)
        {
            GaveUpAt.Add(outline.End);
            return SearchNeed.Nothing;
        }

        _givenUp.Add(outline.Passes[Path.Position]);
        GaveUpAt.Add(outline.Passes[Path.Position].Offset);
        return Step(isAccepted: false);
    }
}
