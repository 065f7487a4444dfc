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
    private readonly List<byte> _trusted = [];
    private readonly int?[] _keptPasses = new int?[index.Layout.Blocks.Count];
    private CodeblockDecoder? _decoder;

    /// <summary>The work done so far.</summary>
    public long BytesDecoded { get; private set; }

    public Picture Render() => PictureSynthesis.Render(index, Decode);

    public int KeptPasses(int block) => _keptPasses[block] ?? (Gather(block) ? index.PassesOf(block) : Decode(block).Passes);

    /// <summary>One decoder serves every block in turn.</summary>
    public CodeblockDecoder Decode(int number)
    {
        Codeblock block = index.Layout.Blocks[number];
        int passes = index.PassesOf(number);
        bool isWhole = Gather(number);
        _decoder ??= new CodeblockDecoder(block, 0, 0);
        _decoder.Reset(block, index.PlanesOf(number), passes);
        _decoder.TryDecode(CollectionsMarshal.AsSpan(_trusted), passes, checkTermination: false, doubtfulPasses: isWhole ? 0 : passes);
        _keptPasses[number] = _decoder.Passes;
        BytesDecoded += _trusted.Count;
        return _decoder;
    }

    // Joins a block's bytes up to its first doubt, and says whether that is all of them.
    private bool Gather(int block)
    {
        _trusted.Clear();
        foreach (Chunk chunk in index.ChunksOf(block))
        {
            int found = Array.BinarySearch(doubtfulBits, 8 * chunk.Offset);
            int next = found < 0 ? ~found : found;
            int end = next < doubtfulBits.Length ? Math.Min(chunk.End, doubtfulBits[next] / 8) : chunk.End;
            _trusted.AddRange(passData.AsSpan(chunk.Offset..end));
            if (end < chunk.End)
            {
                return false;
            }
        }

        return true;
    }
}
