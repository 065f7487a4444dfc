using System.Buffers;
using Jscd.Core;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Fills in log P(0)/P(1) for each bit of a word. Several threads may call it at once, for different words.</summary>
internal delegate void LlrSource(int word, Span<float> llrs);

internal static class LlrSources
{
    /// <summary>Hands each word's LLRs to something that may change them. Idle cores take some pieces of consecutive words.</summary>
    public static void ShareOut(this LlrSource source, int words, int wordsInPiece, int bits, Action<int, Span<float>> use) =>
        Pieces.Share(words, wordsInPiece, (first, count) =>
        {
            float[] llrs = ArrayPool<float>.Shared.Rent(bits);
            for (int word = first; word < first + count; word++)
            {
                source(word, llrs.AsSpan(0, bits));
                use(word, llrs.AsSpan(0, bits));
            }

            ArrayPool<float>.Shared.Return(llrs);
        });
}
