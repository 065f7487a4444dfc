using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp;

/// <summary>Searches the offered candidates for those that meet JPEG 2000's syntax.</summary>
internal sealed class UlpSourceDecoder(UlpSettings settings) : ISourceDecoder
{
    /// <summary>The work after which a search answers, finished or not.</summary>
    public const long WorkSlice = 200_000;

    private readonly Findings _findings = new();
    private ErasedStream? _stream;
    private UlpRenderer? _renderer;
    private StreamWalk? _walk;
    private GuessSearch? _search;

    public long WorkBits => SearchedBits + (8 * (_renderer?.Work ?? 0));

    public long SearchedBits => 8 * (_walk?.Verifier.Work ?? 0);

    public DecodedBlocks? Blocks => _renderer?.Blocks;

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
        _walk ??= new StreamWalk(settings, stream, column => stream.OfferOf(column)?.Hints);
        _search ??= new GuessSearch(stream, _walk);
        SearchNeed need = _search.Run(WorkSlice);
        return _findings.Report(_walk, _findings.Weigh(stream, _walk), need);
    }

    public Rendering? Render() => _renderer?.Render();
}
