using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Ldpc.Unterminated;

/// <summary>Finds where each block stops being worth decoding, from nothing but the channel decoder's own beliefs.</summary>
/// <remarks>
/// One wrong bit turns the rest of a block to noise, and with no terminations the source decoder cannot see it. A codeword that
/// meets its checks is trusted. One that does not often has few errors, so its bits are trusted until their risks add up.
/// </remarks>
internal sealed class FirstDoubts(byte[] headers, DataWords words)
{
    // The wrong bits that a block may be expected to have in what is kept. From 0 to 1 it moves the PSNR by tenths of a dB.
    private const float MostRisk = 0.3f;
    private const int BatchBits = 64;

    private CodestreamIndex? _index;

    /// <param name="estimate">Gets a bit of each block that is in doubt, as its suspects.</param>
    /// <param name="hasIterated">Before the first iteration there are no decisions to trust.</param>
    public LdpcEstimate Mark(LdpcEstimate estimate, bool hasIterated)
    {
        if (hasIterated && words.OpenWords == 0)
        {
            return estimate;
        }

        _index ??= CodestreamIndex.OfHeaders(headers, words.DataLength);
        IEnumerable<int> doubts = hasIterated
            ? Enumerable.Range(0, _index.Layout.Blocks.Count).Select(block => FirstIn(_index.ChunksOf(block))).OfType<int>()
            : _index.Chunks.Select(chunk => 8 * chunk.Offset);
        return estimate with { Suspects = [.. doubts.Order()] };
    }

    private int? FirstIn(ReadOnlySpan<Chunk> block)
    {
        Span<float> batch = stackalloc float[BatchBits];
        float risk = 0;
        foreach (Chunk chunk in block)
        {
            for (int first = 8 * chunk.Offset; first < 8 * chunk.End; first += BatchBits)
            {
                Span<float> odds = batch[..Math.Min(BatchBits, (8 * chunk.End) - first)];
                words.OddsAgainst(first, odds);
                for (int bit = 0; bit < odds.Length; bit++)
                {
                    if ((risk += odds[bit]) > MostRisk)
                    {
                        return first + bit;
                    }
                }
            }
        }

        return null;
    }
}
