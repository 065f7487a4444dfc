using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>
/// Gives a verdict on each coding pass while the pass data keeps changing. A block is decoded again only when its
/// bytes change, and only from the first pass that did.
/// </summary>
internal sealed class PassChecker
{
    private readonly CodestreamIndex _index;
    private readonly byte[] _passData;
    private readonly CodeblockDecoder?[] _decoders;
    private readonly CodeblockDecoder?[] _spares;
    private readonly bool[] _isChecked;
    private long _passesDecoded;

    /// <param name="index">The headers, with offsets into <paramref name="passData"/>.</param>
    /// <param name="passData">The caller changes this in place, and reports each change through <see cref="Invalidate"/>.</param>
    /// <param name="finished">An earlier frame's checker, whose memory this one takes over.</param>
    public PassChecker(CodestreamIndex index, byte[] passData, PassChecker? finished = null)
    {
        if (!index.Layout.Tile.Components.All(style => style.HasCheckablePasses))
        {
            throw new InvalidInputException("coding passes can be checked only in a codestream with RESTART and ERTERM");
        }

        (_index, _passData, _spares) = (index, passData, finished?._decoders ?? []);
        _decoders = new CodeblockDecoder?[index.Layout.Blocks.Count];
        _isChecked = new bool[_decoders.Length];
    }

    /// <summary>The work done so far, in passes decoded.</summary>
    public long PassesDecoded => _passesDecoded;

    public void Invalidate(int block, int pass)
    {
        // A change after the pass that failed cannot mend it.
        if (_decoders[block] is { } decoder && pass <= decoder.Passes)
        {
            decoder.RewindTo(pass);
            _isChecked[block] = false;
        }
    }

    /// <summary>
    /// How many passes of a block are valid, counted from its first. The next one, if any, failed; the rest cannot be judged.
    /// </summary>
    public int ValidPasses(int block) => _index.PassesOf(block) == 0 ? 0 : Check(block).Passes;

    /// <summary>Brings every block's verdict up to date, on all idle cores.</summary>
    public void CheckAll()
    {
        int[] waiting = [.. Enumerable.Range(0, _decoders.Length).Where(block => !_isChecked[block] && _index.PassesOf(block) > 0)];
        Cores.Share(waiting.Length, TileLayout.BlocksInPiece, each => Check(waiting[each]));
    }

    /// <summary>The picture from the valid passes.</summary>
    public Picture Render() => PictureSynthesis.Render(_index, Check);

    /// <summary>A block's decoder, after its valid passes.</summary>
    public CodeblockDecoder Check(int block)
    {
        CodeblockDecoder decoder = _decoders[block] ??= Open(block);
        if (!_isChecked[block])
        {
            int resumedAt = decoder.Passes;
            decoder.DecodeUntilDamage(_index.ChunksOf(block), _passData, checkTermination: true);
            Interlocked.Add(ref _passesDecoded, Math.Min(decoder.Passes + 1, _index.PassesOf(block)) - resumedAt);
            _isChecked[block] = true;
        }

        return decoder;
    }

    private CodeblockDecoder Open(int block)
    {
        (Codeblock codeblock, int planes, int passes) = (_index.Layout.Blocks[block], _index.PlanesOf(block), _index.PassesOf(block));
        CodeblockDecoder? spare = _spares.ElementAtOrDefault(block);
        spare?.Reset(codeblock, planes, passes);
        return spare ?? new CodeblockDecoder(codeblock, planes, passes);
    }
}
