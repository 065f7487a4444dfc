using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Schemes.Convolutional;

namespace Jscd.Schemes.Chase;

/// <summary>The receiver's copy of one frame: the latest soft values, and the pass data that the search makes of them.</summary>
/// <remarks>A block is searched afresh whenever its values change, so a pass that was falsely accepted is not locked in.</remarks>
internal sealed class ChaseFrame
{
    private readonly PatternSearch _search;
    private readonly CodeblockDecoder _decoder;
    private readonly byte[]? _oracle;
    private readonly byte[] _data;
    private readonly byte[] _levels;
    private readonly float[] _llrs;
    private readonly float[] _extrinsic;
    private readonly int[] _validPasses;
    private readonly bool[] _isStale;

    public ChaseFrame(SoftOpening opening, ChaseRule rule)
    {
        Index = CodestreamIndex.OfHeaders(opening.Headers, opening.DataLength);
        Groups = BlockGroups.Of(Index, rule.GroupSize);
        (_search, _decoder, _oracle) = (new PatternSearch(rule), new CodeblockDecoder(Index.Layout.Blocks[0], 0, 0), opening.Oracle);
        _data = opening.Decisions is null ? new byte[opening.DataLength] : [.. opening.Decisions];
        _levels = opening.Decisions is null ? new byte[8 * opening.DataLength] : [];
        _llrs = new float[8 * Index.Chunks.Select(pass => pass.Length).DefaultIfEmpty().Max()];
        _extrinsic = new float[_llrs.Length];
        (_validPasses, _isStale) = (new int[Index.Layout.Blocks.Count], new bool[Index.Layout.Blocks.Count]);
    }

    public CodestreamIndex Index { get; }

    public BlockGroup[] Groups { get; }

    /// <summary>The bits of all the candidates tried.</summary>
    public long WorkBits { get; private set; }

    /// <summary>Takes an estimate into a frame, which the first one opens. Null means that the headers were lost.</summary>
    public static ChaseFrame? Absorb(ChaseFrame? frame, SoftEstimate estimate, ChaseRule rule)
    {
        frame ??= estimate.Opening is null ? null : new ChaseFrame(estimate.Opening, rule);
        foreach (SoftSegment segment in estimate.Segments)
        {
            frame?.Absorb(segment);
        }

        return frame;
    }

    /// <summary>The best candidate of each pass that has one, and hard decisions elsewhere.</summary>
    public byte[] BestData()
    {
        for (int block = 0; block < _isStale.Length; block++)
        {
            Refresh(block);
        }

        return _data;
    }

    /// <summary>Whether the search found a valid candidate for this pass, and for all before it in its block.</summary>
    public bool IsValid(Chunk pass)
    {
        Refresh(pass.Block);
        return pass.FirstPass < _validPasses[pass.Block];
    }

    /// <summary>Writes a block's extrinsic values into the levels of a whole frame. Passes with no valid candidate get 0.</summary>
    public void WriteExtrinsic(int block, Span<byte> levels) => Search(block, levels);

    private void Absorb(SoftSegment segment)
    {
        BlockGroup group = Groups[segment.Segment];
        segment.Levels.CopyTo(_levels.AsSpan(8 * group.FirstByte, 8 * group.Bytes));
        foreach (Chunk pass in group.Passes)
        {
            _isStale[pass.Block] = true;
        }
    }

    private void Refresh(int block)
    {
        if (_isStale[block])
        {
            Search(block, []);
        }
    }

    private void Search(int block, Span<byte> extrinsicLevels)
    {
        _decoder.Reset(Index.Layout.Blocks[block], Index.PlanesOf(block), Index.PassesOf(block));
        (_validPasses[block], _isStale[block]) = (0, false);
        foreach (Chunk pass in Index.ChunksOf(block))
        {
            ReadOnlySpan<byte> levels = _levels.AsSpan(8 * pass.Offset, 8 * pass.Length);
            Span<byte> bytes = _data.AsSpan(pass.Offset, pass.Length);
            Span<float> extrinsic = extrinsicLevels.IsEmpty ? [] : _extrinsic.AsSpan(0, levels.Length);
            SoftValues.Decide(levels, bytes);
            extrinsic.Clear();
            if (_validPasses[block] == pass.FirstPass)
            {
                SoftValues.Restore(levels, _llrs);
                var check = new PassCheck(this, pass);
                _validPasses[block] += _search.Run(_llrs.AsSpan(0, levels.Length), bytes, check, extrinsic) ? 1 : 0;
            }

            if (!extrinsic.IsEmpty)
            {
                SoftValues.Quantise(extrinsic, extrinsicLevels[(8 * pass.Offset)..]);
            }
        }
    }

    /// <summary>The MQ coder spends -log P(s) bits, to within its termination, so valid candidates of one length cost the same.</summary>
    private readonly struct PassCheck(ChaseFrame frame, Chunk pass) : ICandidateCheck
    {
        public float? SourceCost(ReadOnlySpan<byte> candidate)
        {
            frame.WorkBits += 8 * candidate.Length;
            frame._decoder.RewindTo(pass.FirstPass);
            bool isValid = frame._oracle is not { } oracle
                ? frame._decoder.TryDecode(candidate, 1, checkTermination: true)
                : candidate.SequenceEqual(oracle.AsSpan(pass.Offset, pass.Length));
            return isValid ? 0 : null;
        }
    }
}
