using Jscd.Imaging;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Model;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp;

/// <summary>Searches the offered candidates for those that meet JPEG 2000's syntax. A model takes on what that leaves.</summary>
internal sealed class UlpSourceDecoder(UlpSettings settings) : ISourceDecoder
{
    /// <summary>The work after which a search answers, finished or not.</summary>
    public const long WorkSlice = 200_000;

    private readonly Findings _findings = new();
    private ErasedStream? _stream;
    private UlpRenderer? _renderer;
    private StreamWalk? _walk;
    private GuessSearch? _search;
    private UlpVerdict? _searchEnd;
    private ColumnSearch? _model;
    private Picture[] _before = [];
    private long _allowedSteps = long.MaxValue;

    public long WorkBits => SearchedBits + (8 * (_renderer?.Work ?? 0));

    public long SearchedBits => 8 * (_walk?.Verifier.Work ?? 0);

    public DecodedBlocks? Blocks => _renderer?.Blocks;

    public long ModelSteps => _model?.Steps ?? 0;

    public void Recall(Picture[] before) => _before = before;

    public void Allow(long modelSteps) => _allowedSteps = modelSteps;

    public void Absorb(EstimateBody estimate)
    {
        var offered = (UlpEstimate)estimate;
        if (offered.Opening is { } opening)
        {
            _stream = new ErasedStream(opening);
            _renderer = new UlpRenderer(_stream, _findings);
        }

        foreach (ColumnOffer offer in offered.Offers)
        {
            _stream!.Add(offer);
        }
    }

    public VerdictBody Judge()
    {
        ErasedStream stream = _stream!;
        if (_searchEnd is not null)
        {
            return JudgeByModel(stream, _searchEnd);
        }

        UlpVerdict verdict = Search(stream);
        bool isOver = verdict.Need == SearchNeed.Nothing || (verdict.Need == SearchNeed.Offers && HasAllOffers(stream));
        if (_before is [] || !isOver || ModelColumns(stream).All(_findings.IsVerified))
        {
            return verdict;
        }

        _searchEnd = verdict with { Changes = [], GaveUpAt = [] };
        return verdict with { Need = HasAllOffers(stream) ? SearchNeed.Time : SearchNeed.Offers };
    }

    public Rendering? Render() => _renderer?.Render();

    public void Release() => _model?.Dispose();

    private static IEnumerable<int> ModelColumns(ErasedStream stream) =>
        from column in Enumerable.Range(0, stream.Layout.ColumnAt(stream.Bytes.Length - 1) + 1)
        where stream.DeficitOf(column) is > 0 and <= ColumnSearch.MostDeficit
        where stream.Opening.LostRows[stream.Layout.MatrixOf(column)].Length < stream.Layout.Rows
        select column;

    private static bool HasAllOffers(ErasedStream stream) => ModelColumns(stream).All(column => stream.OfferOf(column) is not null);

    private UlpVerdict Search(ErasedStream stream)
    {
        // With a model, columns are offered even where none is within the search's depth.
        if (settings.UsesModel && !ModelColumns(stream).Any(stream.IsGuessable))
        {
            return new UlpVerdict([], [], SearchNeed.Nothing, 0, 0);
        }

        _walk ??= new StreamWalk(settings, stream, column => stream.OfferOf(column)?.Hints);
        _search ??= new GuessSearch(stream, _walk);
        SearchNeed need = _search.Run(WorkSlice);
        return _findings.Report(_walk, _findings.Weigh(stream, _walk), need);
    }

    private UlpVerdict JudgeByModel(ErasedStream stream, UlpVerdict noNews)
    {
        long steps = Math.Min(_allowedSteps, (long)(settings.ModelBudget * 8 * stream.Bytes.Length) - ModelSteps);
        if (steps < ColumnSearch.LeastSteps(_before[0]))
        {
            return noNews with { Need = SearchNeed.Nothing };
        }

        if (!HasAllOffers(stream))
        {
            return noNews with { Need = SearchNeed.Offers };
        }

        _model ??= new ColumnSearch(stream, _findings, settings.Source, _before);
        VerifiedGuess[] filled = _model.Run(steps);
        bool isOver = _model.IsFinished || ModelColumns(stream).All(_findings.IsVerified);
        return noNews with { Changes = filled, Need = isOver ? SearchNeed.Nothing : SearchNeed.Time };
    }
}
