using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>A decoded picture, and what was lost on the way.</summary>
public sealed class Jpeg2000Result
{
    internal Jpeg2000Result(Picture picture, Losses losses) =>
        (Picture, Passes, DiscardedPasses, Truncated) = (picture, losses.Passes, losses.DiscardedPasses, losses.IsTruncated);

    /// <summary>The best picture that the sound passes give.</summary>
    public Picture Picture { get; }

    /// <summary>The coding passes that the codestream holds.</summary>
    public int Passes { get; }

    /// <summary>Those that failed their check, or followed one that did in the same codeblock.</summary>
    public int DiscardedPasses { get; }

    /// <summary>Whether packets or tiles are missing, because the codestream ends early or a header is damaged.</summary>
    public bool Truncated { get; }
}

/// <summary>Reads JPEG 2000 Part 1, as a raw codestream or a JP2 file.</summary>
public static class Jpeg2000Decoder
{
    /// <summary>Decodes to a grey or RGB picture, converting what is neither. Damaged packets cost quality, and never throw.</summary>
    /// <exception cref="InvalidInputException">The headers are damaged, are past a limit, or ask for something beyond Part 1.</exception>
    public static Jpeg2000Result Decode(ReadOnlyMemory<byte> codestream)
    {
        var file = new Jpeg2000File(codestream);
        return new Jpeg2000Result(file.ToPicture().Picture, file.Losses);
    }

    /// <summary>Decodes a codestream that a link can carry. A frame of video stays in 4:2:0 or 4:2:2.</summary>
    internal static Jpeg2000Result DecodeFrame(ReadOnlyMemory<byte> codestream) =>
        Decode(CodestreamIndex.OfCodestream(codestream), codestream);

    internal static Jpeg2000Result Decode(CodestreamIndex index, ReadOnlyMemory<byte> data)
    {
        var blocks = new SegmentFeeder(index, data);
        Picture picture = PictureSynthesis.Render(index, blocks.Decode);
        var losses = new Losses();
        losses.Count(index, blocks);
        return new Jpeg2000Result(picture, losses);
    }
}
