using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp;

/// <summary>Checks the offered candidates against JPEG 2000's syntax, and makes the picture from every pass that is known whole.</summary>
/// <remarks>
/// The baseline gets no offers, but its picture is made in the same way, so it too uses passes that lie between the holes.
/// </remarks>
internal sealed class UlpSourceDecoder(UlpSettings settings) : ISourceDecoder
{
    private const long WorkSlice = 200_000;

    private ErasedStream? _stream;
    private (Outline Outline, GuessSearch Search)? _searching;
    private Dictionary<int, int> _verified = [];
    private int _headersEnd;
    private long _renderedBytes;

    public long WorkBits => 8 * ((_searching?.Search.Work ?? 0) + _renderedBytes);

    public void Absorb(EstimateBody estimate)
    {
        var offered = (UlpEstimate)estimate;
        _stream ??= offered.Opening is null ? null : new ErasedStream(offered.Opening);
        foreach (ColumnOffer offer in offered.Offers)
        {
            _stream!.Add(offer);
        }
    }

    public VerdictBody Judge()
    {
        (Outline outline, GuessSearch search) = _searching ??= Start(_stream!);
        int gaveUpBefore = search.GaveUpAt.Count;
        SearchNeed need = search.Run(WorkSlice);
        var trust = new Trust(_stream!, outline, search.Path);
        Dictionary<int, int> verified = search
            .Path.Choices.Where(choice => trust.Columns.Contains(choice.Candidates.Column))
            .ToDictionary(choice => choice.Candidates.Column, choice => choice.Guess);
        VerifiedGuess[] changes =
        [
            .. _verified.Keys.Except(verified.Keys).Select(column => new VerifiedGuess(column, null)),
            .. verified.Except(_verified).Select(guess => new VerifiedGuess(guess.Key, guess.Value)),
        ];
        (_verified, _headersEnd) = (verified, trust.HeadersEnd);
        return new UlpVerdict(changes, [.. search.GaveUpAt.Skip(gaveUpBefore)], need, search.Verifications, search.Path.Backtracks);
    }

    public Rendering? Render()
    {
        if (_stream is not { } stream)
        {
            return null;
        }

        int KnownUntil(int start, int end) => stream.NextOpenHole(start, end, _verified.ContainsKey);
        var outline = new Outline(stream);
        outline.ExtendOver(start => KnownUntil(Math.Max(start, _headersEnd), stream.Bytes.Length));
        if (outline.Packets.Count == 0)
        {
            return null;
        }

        var index = CodestreamIndex.OfCodestream(outline.Bytes.AsMemory(0, outline.End));
        var decoder = new CodeblockDecoder(index.Layout.Blocks[0], 0, 0);
        int[] keptPasses = new int[index.Layout.Blocks.Count];
        Picture picture = PictureSynthesis.Render(index, block =>
        {
            ReadOnlySpan<Chunk> passes = index.ChunksOf(block);
            int whole = 0;
            while (whole < passes.Length && KnownUntil(passes[whole].Offset, passes[whole].End) == passes[whole].End)
            {
                whole++;
            }

            decoder.Reset(index.Layout.Blocks[block], index.PlanesOf(block), whole);
            decoder.DecodeUntilDamage(passes[..whole], stream.Bytes, checkTermination: true);
            keptPasses[block] = decoder.Passes;
            _renderedBytes += passes[..whole].ToArray().Sum(pass => pass.Length);
            return decoder;
        });
        return Rendering.Of(picture, index, block => keptPasses[block]) with
        {
            Matrices = [.. Enumerable.Range(0, stream.Layout.Matrices).Select(OutcomeOf)],
        };
    }

    private (Outline, GuessSearch) Start(ErasedStream stream)
    {
        var outline = new Outline(stream);
        return (outline, new GuessSearch(settings, stream, outline));
    }

    private MatrixOutcome OutcomeOf(int matrix)
    {
        MatrixLayout layout = _stream!.Layout;
        ColumnFate FateOf(int column) =>
            _stream.DeficitOf(column) <= 0 || layout.StartOf(column) >= _stream.Bytes.Length ? ColumnFate.Decoded
            : _verified.ContainsKey(column) ? ColumnFate.Guessed
            : ColumnFate.Lost;
        ColumnFate[] fates = [.. Enumerable.Range(0, layout.Parity.Length).Select(place => FateOf(layout.ColumnIn(matrix, place)))];
        return new MatrixOutcome(layout.Rows, layout.Parity, _stream.Opening.LostRows[matrix], fates);
    }
}
