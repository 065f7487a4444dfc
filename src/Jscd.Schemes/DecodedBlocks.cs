using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Memory;

namespace Jscd.Schemes;

/// <summary>What a JPEG 2000 picture was made from.</summary>
/// <param name="Index">The headers that could be read.</param>
/// <param name="DecoderOf">Gives a block's decoder after its sound passes. It is done with before the next is asked for.</param>
internal sealed record DecodedBlocks(CodestreamIndex Index, Func<int, CodeblockDecoder?> DecoderOf)
{
    // On a dead link a few short passes get through the check by luck, and many of those are wrong.
    private const float ShareBeyondLuck = 0.05f;

    // With less than this share kept, errors are so dense that a pass counts only if some valid bytes follow it.
    private const float ShareBeyondDoubt = 0.2f;
    private const int ConfirmingBytes = 2;

    /// <summary>Whether bits may have been flipped, so that a pass can be valid and yet wrong. Lost packets never do that.</summary>
    public bool MayBeFalse { get; init; }

    /// <summary>Whether enough arrived for later frames to go by this one. If not, its false passes would pile up in them.</summary>
    public bool IsWorthRemembering(Rendering rendering) => KeptShare(rendering) >= ShareBeyondLuck;

    /// <summary>Null if the frame lost nothing, or the picture before is of no use for it.</summary>
    /// <returns>The same rendering after a cut, which takes as much work to find.</returns>
    public Rendering? TryConceal(Rendering bare, Picture before)
    {
        var concealer = new Concealer(Index, block => bare.Blocks[block].KeptPasses);
        if (!concealer.CanUse(before))
        {
            return null;
        }

        bool isInDoubt = MayBeFalse && KeptShare(bare) < ShareBeyondDoubt;
        return bare with { Picture = concealer.Conceal(isInDoubt ? ConfirmedPartOf : DecoderOf, before) ?? bare.Picture };
    }

    private float KeptShare(Rendering rendering)
    {
        long kept = 0;
        long sent = 0;
        foreach (Chunk pass in Index.Chunks)
        {
            kept += pass.FirstPass < rendering.Blocks[pass.Block].KeptPasses ? pass.Length : 0;
            sent += pass.Length;
        }

        return sent == 0 ? 1 : (float)kept / sent;
    }

    private CodeblockDecoder? ConfirmedPartOf(int block)
    {
        CodeblockDecoder? decoder = DecoderOf(block);
        ReadOnlySpan<Chunk> passes = Index.ChunksOf(block);
        if (decoder is not null && decoder.Passes < passes.Length)
        {
            int confirmed = decoder.Passes;
            for (int bytes = 0; confirmed > 0 && bytes < ConfirmingBytes;)
            {
                bytes += passes[--confirmed].Length;
            }

            decoder.RewindTo(confirmed);
        }

        return decoder;
    }
}
