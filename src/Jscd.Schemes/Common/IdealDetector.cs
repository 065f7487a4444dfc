using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Common;

/// <summary>Judges passes by comparing them with what was sent. No real receiver can, so its results are a bound.</summary>
internal sealed class IdealDetector(CodestreamIndex index, byte[] received, byte[] sent)
{
    public int ValidPasses(int block)
    {
        ReadOnlySpan<Chunk> passes = index.ChunksOf(block);
        foreach (Chunk pass in passes)
        {
            if (!received.AsSpan(pass.Offset, pass.Length).SequenceEqual(sent.AsSpan(pass.Offset, pass.Length)))
            {
                return pass.FirstPass;
            }
        }

        return passes.Length;
    }
}
