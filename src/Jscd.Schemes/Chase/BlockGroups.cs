using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Chase;

/// <summary>The passes of one segment, in the order of the stream.</summary>
internal sealed record BlockGroup(ArraySegment<Chunk> Passes)
{
    public int FirstByte => Passes[0].Offset;

    public int Bytes => Passes[^1].Offset + Passes[^1].Length - FirstByte;
}

/// <summary>Cuts the pass data after every P codeblocks. With several layers, a block counts once for each layer that it adds to.</summary>
internal static class BlockGroups
{
    /// <summary>No group is without bytes.</summary>
    public static BlockGroup[] Of(CodestreamIndex index, int groupSize)
    {
        Chunk[] passes = index.Chunks;
        int endByte = passes is [.., var last] ? last.Offset + last.Length : 0;
        List<BlockGroup> groups = [];
        for (int first = 0, next = 1, blocks = 1; next <= passes.Length && endByte > 0; next++)
        {
            bool endsBlock = next == passes.Length || passes[next].Block != passes[next - 1].Block;
            if (next == passes.Length || (endsBlock && blocks++ >= groupSize && CanCutAt(passes[next].Offset, passes[first].Offset)))
            {
                groups.Add(new BlockGroup(new ArraySegment<Chunk>(passes, first, next - first)));
                (first, blocks) = (next, 1);
            }
        }

        return [.. groups];

        bool CanCutAt(int offset, int groupStart) => offset > groupStart && offset < endByte;
    }
}
