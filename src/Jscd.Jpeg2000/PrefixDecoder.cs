using System.Runtime.InteropServices;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>Decodes blocks that have no terminations to check, each as far as the passes that need none of its doubtful bits.</summary>
/// <param name="index">The headers, with offsets into <paramref name="passData"/>.</param>
/// <param name="passData">Of a <see cref="SplitCodestream"/>.</param>
/// <param name="doubtfulBits">In rising order. Only the first in each block matters.</param>
internal sealed class PrefixDecoder(CodestreamIndex index, byte[] passData, int[] doubtfulBits)
{
    private readonly int?[] _keptPasses = new int?[index.Layout.Blocks.Count];
    private long _bytesDecoded;

    /// <summary>The work done so far.</summary>
    public long BytesDecoded => _bytesDecoded;

    public Picture Render() => PictureSynthesis.Render(index, Decode);

    public int KeptPasses(int block) => _keptPasses[block] ?? (Gather(block, null) ? index.PassesOf(block) : Decode(block).Passes);

    /// <summary>The same decoder serves this thread's next block.</summary>
    public CodeblockDecoder Decode(int number)
    {
        int passes = index.PassesOf(number);
        var decoder = CodeblockDecoder.Spare(index.Layout.Blocks[number], index.PlanesOf(number), passes);
        List<byte> trusted = decoder.EmptySegment();
        bool isWhole = Gather(number, trusted);
        decoder.TryDecode(CollectionsMarshal.AsSpan(trusted), passes, checkTermination: false, doubtfulPasses: isWhole ? 0 : passes);
        _keptPasses[number] = decoder.Passes;
        Interlocked.Add(ref _bytesDecoded, trusted.Count);
        return decoder;
    }

    // Joins a block's bytes up to its first doubt, and says whether that is all of them.
    private bool Gather(int block, List<byte>? trusted)
    {
        foreach (Chunk chunk in index.ChunksOf(block))
        {
            int found = Array.BinarySearch(doubtfulBits, 8 * chunk.Offset);
            int next = found < 0 ? ~found : found;
            int end = next < doubtfulBits.Length ? Math.Min(chunk.End, doubtfulBits[next] / 8) : chunk.End;
            trusted?.AddRange(passData.AsSpan(chunk.Offset..end));
            if (end < chunk.End)
            {
                return false;
            }
        }

        return true;
    }
}
