using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Decodes a tile's blocks, on any threads, putting together each codeword segment that lies in several packets.</summary>
/// <remarks>A block ends at its first byte that is known to be lost.</remarks>
internal sealed class SegmentFeeder(CodestreamIndex index, ReadOnlyMemory<byte> data, ReadOnlyMemory<bool> isLost = default)
{
    private readonly int[] _keptPasses = new int[index.Layout.Blocks.Count];
    private readonly int[] _wholePasses = new int[index.Layout.Blocks.Count];

    /// <summary>The passes of the blocks so far, with those that could be had from a chunk that is cut short.</summary>
    public int Passes => _keptPasses.Zip(_wholePasses, Math.Max).Sum();

    /// <summary>Those that failed a check, or followed one that did.</summary>
    public int DiscardedPasses => Passes - _keptPasses.Sum();

    /// <summary>Of a block that has been decoded.</summary>
    public int KeptPasses(int block) => _keptPasses[block];

    /// <returns>Null for a block with no passes. The same decoder serves this thread's next block.</returns>
    public CodeblockDecoder? Decode(int number)
    {
        ReadOnlySpan<Chunk> chunks = BeforeHole(number, out Chunk cut);
        int whole = chunks is [.., var last] ? last.FirstPass + last.Passes : 0;
        if (whole + cut.Passes == 0)
        {
            return null;
        }

        Codeblock block = index.Layout.Blocks[number];
        var decoder = CodeblockDecoder.Spare(block, index.PlanesOf(number), whole + cut.Passes);
        if (block.Band.Style.RestartsEachPass)
        {
            decoder.DecodeUntilDamage(chunks, data.Span, block.Band.Style.HasCheckablePasses);
        }
        else
        {
            DecodeSegments(decoder, chunks, cut, block.Band.Style.Modes);
        }

        (_wholePasses[number], _keptPasses[number]) = (whole, decoder.Passes);
        return decoder;
    }

    // The start of a chunk is of use only if that has several passes.
    private ReadOnlySpan<Chunk> BeforeHole(int number, out Chunk cut)
    {
        ReadOnlySpan<Chunk> chunks = index.ChunksOf(number);
        int whole = isLost.IsEmpty ? chunks.Length : 0;
        while (whole < chunks.Length && !isLost.Touch(chunks[whole].Offset, chunks[whole].End))
        {
            whole++;
        }

        Chunk? next = whole < chunks.Length ? chunks[whole] : index.CutChunk;
        cut =
            next is { Passes: > 1 } some && some.Block == number
                ? some with
                {
                    Length = isLost.SoundBytes(some.Offset, some.Length),
                }
                : default;
        return chunks[..whole];
    }

    // Rate control may have cut a segment before its termination, so even with ERTERM there is no ending to check.
    private void DecodeSegments(CodeblockDecoder decoder, ReadOnlySpan<Chunk> chunks, Chunk cut, BlockModes modes)
    {
        List<byte> joined = decoder.EmptySegment();
        int passes = 0;
        foreach (Chunk chunk in chunks)
        {
            joined.AddRange(data.Span.Slice(chunk.Offset, chunk.Length));
            passes += chunk.Passes;
            if (chunk.FirstPass + chunk.Passes == Segments.EndOf(chunk.FirstPass, modes))
            {
                if (!decoder.TryDecode(CollectionsMarshal.AsSpan(joined), passes, checkTermination: false))
                {
                    return;
                }

                joined.Clear();
                passes = 0;
            }
        }

        joined.AddRange(data.Span.Slice(cut.Offset, cut.Length));
        if (passes + cut.Passes > 0)
        {
            decoder.TryDecode(CollectionsMarshal.AsSpan(joined), passes + cut.Passes, checkTermination: false, cut.Passes);
        }
    }
}
