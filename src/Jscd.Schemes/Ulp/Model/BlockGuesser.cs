using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Modelling;
using Jscd.Jpeg2000.Search;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Model;

/// <summary>Searches blocks across their holes, and keeps the model's evidence up to date with the passes that have none.</summary>
internal sealed class BlockGuesser : IDisposable
{
    private const float SureNats = 7;

    // The prediction is made again once the bytes that it can go by have grown by a share. Before a long search, a small one will do.
    private const float Growth = 0.25f;
    private const float GrowthForLongSearch = 0.03f;

    private readonly ErasedStream _stream;
    private readonly HoleLedger _ledger;
    private readonly FrameEvidence _evidence;
    private readonly BlockSearch _search;
    private readonly CodeblockDecoder _decoder;
    private readonly int[] _knownBytes;
    private readonly int _samples;
    private long _otherSteps;
    private int _bytesAtRefresh = -1;

    public BlockGuesser(ErasedStream stream, HoleLedger ledger, CodestreamIndex index, Picture[] before)
    {
        _stream = stream;
        _ledger = ledger;
        _evidence = new FrameEvidence(index, before);
        _search = new BlockSearch(_evidence, ledger);
        _decoder = new CodeblockDecoder(index.Layout.Blocks[0], 0, 0);
        _knownBytes = new int[index.Layout.Blocks.Count];
        _samples = before[0].Format.Samples;
        _otherSteps = before.Length * _samples;
    }

    public long Steps => _otherSteps + _search.Steps;

    /// <summary>Decodes a block up to its first hole, and tells the model of that.</summary>
    /// <returns>The passes from there on. None, if an earlier one fails its check.</returns>
    public Chunk[] Open(CodestreamIndex index, int block)
    {
        _evidence.Index = index;
        Chunk[] passes = index.ChunksOf(block).ToArray();
        int whole = passes.TakeWhile(pass => !_ledger.OpenHoles(pass.Offset, pass.End).Any()).Count();
        _decoder.Reset(index.Layout.Blocks[block], index.PlanesOf(block), passes.Length);
        _decoder.DecodeUntilDamage(passes.AsSpan(0, whole), _stream.Bytes, checkTermination: true);
        _evidence.Known.Set(index, block, _decoder.Decoded);
        _knownBytes[block] = passes.Take(whole).Sum(pass => pass.Length);
        _otherSteps += 2 * (_knownBytes[block] + passes.Length);
        return _decoder.Passes == whole ? passes[whole..] : [];
    }

    /// <summary>Searches the block that was last opened and planned, and claims the holes that it is sure of.</summary>
    /// <returns>The ways to fill all its holes, if they lie in one column.</returns>
    public Filling[] Search(Chunk[] passes, long patience, long steps)
    {
        float growth = patience > _samples ? GrowthForLongSearch : Growth;
        if (_knownBytes.Sum() is var known && known > (1 + growth) * _bytesAtRefresh)
        {
            _evidence.Refresh(mayPredict: true);
            _otherSteps += _samples;
            _bytesAtRefresh = known;
        }

        int[] holes = [.. passes.SelectMany(pass => _ledger.OpenHoles(pass.Offset, pass.End))];
        bool isPossible = _search.Run(passes[0].Block, _decoder, patience, _search.Steps + steps, out ReadOnlySpan<float> llrs);
        int column = _stream.Layout.ColumnAt(holes[0]);
        bool isInOneColumn = column == _stream.Layout.ColumnAt(holes[^1]) && _stream.OfferOf(column) is not null;
        Filling[] fillings = isInOneColumn
            ? [.. _search.Endings.Select(end => new Filling(_ledger.Spell(holes, end.Guessed), end.Metric))]
            : [];
        _ledger.Claim(passes[0].Block, isPossible ? ClaimsOf(passes, llrs) : []);
        return fillings;
    }

    public void Dispose() => _evidence.Dispose();

    // The holes up to the first that the search is not sure of.
    private List<(int Offset, byte Value)> ClaimsOf(Chunk[] passes, ReadOnlySpan<float> llrs)
    {
        List<(int, byte)> claims = [];
        int firstBit = 0;
        foreach (Chunk pass in passes)
        {
            foreach (int hole in _ledger.OpenHoles(pass.Offset, pass.End))
            {
                int value = 0;
                for (int bit = firstBit + (8 * (hole - pass.Offset)), end = bit + 8; bit < end; bit++)
                {
                    if (bit >= llrs.Length || Math.Abs(llrs[bit]) < SureNats)
                    {
                        return claims;
                    }

                    value = (value << 1) | (llrs[bit] < 0 ? 1 : 0);
                }

                claims.Add((hole, (byte)value));
            }

            firstBit += 8 * pass.Length;
        }

        return claims;
    }
}
