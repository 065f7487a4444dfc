using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc.Unterminated;

/// <summary>For <c>source.resilience = off</c>. It can check nothing, so it cuts each block where the channel decoder has doubts.</summary>
internal sealed class TrustingSourceDecoder : ISourceDecoder
{
    private (CodestreamIndex Index, JudgedData Data)? _frame;
    private int[] _doubtfulBits = [];

    public long WorkBits { get; private set; }

    public DecodedBlocks? Blocks { get; private set; }

    public void Absorb(EstimateBody estimate)
    {
        var changes = (LdpcEstimate)estimate;
        _frame?.Data.Absorb(changes);
        if (_frame is null && changes.Opening is { } opening)
        {
            _frame = (CodestreamIndex.OfHeaders(opening.Headers, opening.Data.Length), new JudgedData(opening.Data));
        }

        _doubtfulBits = changes.Suspects;
    }

    public VerdictBody Judge() => throw new InvalidOperationException("passes with no terminations cannot be judged");

    public Rendering? Render()
    {
        if (_frame is not var (index, data))
        {
            return null;
        }

        var decoder = new PrefixDecoder(index, data.Bytes, _doubtfulBits);
        var rendering = Rendering.Of(decoder.Render(), index, decoder.KeptPasses);
        WorkBits += 8 * decoder.BytesDecoded;
        Blocks = new DecodedBlocks(index, decoder.Decode);
        return rendering;
    }
}
