using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Decodes a tile's blocks one after another, putting together each codeword segment that lies in several packets.</summary>
internal sealed class SegmentFeeder(CodestreamIndex index, ReadOnlyMemory<byte> data)
{
    private readonly List<byte> _joined = [];
    private CodeblockDecoder? _decoder;

    /// <summary>The passes of the blocks so far, with those that could be had from a chunk that is cut short.</summary>
    public int Passes { get; private set; }

    /// <summary>Those that failed a check, or followed one that did.</summary>
    public int DiscardedPasses { get; private set; }

    /// <returns>Null for a block with no passes. The same decoder serves the next block.</returns>
    public CodeblockDecoder? Decode(int number)
    {
        ReadOnlySpan<Chunk> chunks = index.ChunksOf(number);
        Chunk cut = index.CutChunk is { Passes: > 1 } last && last.Block == number ? last : default;
        int whole = index.PassesOf(number);
        if (whole + cut.Passes == 0)
        {
            return null;
        }

        Codeblock block = index.Layout.Blocks[number];
        CodeblockDecoder decoder = _decoder ??= new CodeblockDecoder(block, 0, 0);
        decoder.Reset(block, index.PlanesOf(number), whole + cut.Passes);
        if (block.Band.Style.RestartsEachPass)
        {
            decoder.DecodeUntilDamage(chunks, data.Span, block.Band.Style.HasCheckablePasses);
        }
        else
        {
            DecodeSegments(decoder, chunks, cut, block.Band.Style.Modes);
        }

        Passes += Math.Max(whole, decoder.Passes);
        DiscardedPasses += Math.Max(0, whole - decoder.Passes);
        return decoder;
    }

    // Rate control may have cut a segment before its termination, so even with ERTERM there is no ending to check.
    private void DecodeSegments(CodeblockDecoder decoder, ReadOnlySpan<Chunk> chunks, Chunk cut, BlockModes modes)
    {
        _joined.Clear();
        int passes = 0;
        foreach (Chunk chunk in chunks)
        {
            _joined.AddRange(data.Span.Slice(chunk.Offset, chunk.Length));
            passes += chunk.Passes;
            if (chunk.FirstPass + chunk.Passes == Segments.EndOf(chunk.FirstPass, modes))
            {
                if (!decoder.TryDecode(CollectionsMarshal.AsSpan(_joined), passes, checkTermination: false))
                {
                    return;
                }

                _joined.Clear();
                passes = 0;
            }
        }

        _joined.AddRange(data.Span.Slice(cut.Offset, cut.Length));
        if (passes + cut.Passes > 0)
        {
            decoder.TryDecode(CollectionsMarshal.AsSpan(_joined), passes + cut.Passes, checkTermination: false, cut.Passes);
        }
    }
}
