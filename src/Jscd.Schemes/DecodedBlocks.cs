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
    /// <summary>Null if the frame lost nothing, or the picture before is of no use for it.</summary>
    /// <returns>The same rendering after a cut, which takes as much work to find.</returns>
    public Rendering? TryConceal(Rendering bare, Picture before)
    {
        var concealer = new Concealer(Index, block => bare.Blocks[block].KeptPasses);
        return concealer.CanUse(before) ? bare with { Picture = concealer.Conceal(DecoderOf, before) ?? bare.Picture } : null;
    }
}
