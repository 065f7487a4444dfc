using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>A decoded picture, and what was lost on the way.</summary>
public sealed class Jpeg2000Result
{
    internal Jpeg2000Result(Picture picture, int passes, int discardedPasses, bool truncated) =>
        (Picture, Passes, DiscardedPasses, Truncated) = (picture, passes, discardedPasses, truncated);

    /// <summary>The best picture that the sound passes give.</summary>
    public Picture Picture { get; }

    /// <summary>The coding passes that the codestream holds.</summary>
    public int Passes { get; }

    /// <summary>Those that failed their check, or followed one that did in the same codeblock.</summary>
    public int DiscardedPasses { get; }

    /// <summary>Whether packets are missing, because the codestream ends early or a packet header is damaged.</summary>
    public bool Truncated { get; }
}

/// <summary>Reads JPEG 2000 Part 1 codestreams of one tile.</summary>
public static class Jpeg2000Decoder
{
    /// <summary>Decodes a codestream. Damage after the main header costs quality, and never throws.</summary>
    /// <exception cref="InvalidInputException">The main header is damaged, or asks for a feature that is not supported.</exception>
    public static Jpeg2000Result Decode(ReadOnlyMemory<byte> codestream)
    {
        // A picture that is handed to users has planes of one size.
        var index = CodestreamIndex.OfCodestream(codestream);
        return index.Style.Format.IsSubsampled ? throw MainHeaderReader.Unsupported("subsampled components") : Decode(index, codestream);
    }

    /// <summary>Decodes a codestream that may be a frame of video, in 4:2:0 or 4:2:2.</summary>
    internal static Jpeg2000Result DecodeFrame(ReadOnlyMemory<byte> codestream) =>
        Decode(CodestreamIndex.OfCodestream(codestream), codestream);

    internal static Jpeg2000Result Decode(CodestreamIndex index, ReadOnlyMemory<byte> data)
    {
        var decoder = new CodeblockDecoder(index.Layout.Blocks[0], 0, 0);
        List<byte> joined = [];
        int keptPasses = 0;
        Picture picture = PictureSynthesis.Render(index, block =>
        {
            decoder.Reset(index.Layout.Blocks[block], index.PlanesOf(block), index.PassesOf(block));
            if (index.Style.RestartsEachPass)
            {
                decoder.DecodeUntilDamage(index.ChunksOf(block), data.Span, index.Style.TerminatesPredictably);
            }
            else
            {
                joined.Clear();
                foreach (Chunk chunk in index.ChunksOf(block))
                {
                    joined.AddRange(data.Span.Slice(chunk.Offset, chunk.Length));
                }

                // Rate control may have cut the one segment before its termination, so there is nothing to check.
                decoder.TryDecode(CollectionsMarshal.AsSpan(joined), index.PassesOf(block), checkTermination: false);
            }

            keptPasses += decoder.Passes;
            return decoder;
        });
        int passes = index.Chunks.Sum(chunk => chunk.Passes);
        return new Jpeg2000Result(picture, passes, passes - keptPasses, index.IsTruncated);
    }
}
