using Jscd.Channels.Modems;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Convolutional;

/// <summary>The coded bits that a frame may take: those of its channel uses, or else of <c>source.bpp</c> at the nominal rate.</summary>
/// <param name="format">What a frame costs.</param>
/// <param name="bitsPerPixel">The source's rate.</param>
/// <param name="pixels">Of the picture.</param>
/// <param name="mostSegments">The most segments that the picture can have, whose tails are set aside.</param>
internal sealed class SegmentedBudget(SegmentedFormat format, double bitsPerPixel, int pixels, int mostSegments) : IRateBudget
{
    /// <summary>A frame's LLRs must fit one array, and its decoder the memory.</summary>
    public const long MaxChannelUses = 1 << 27;

    public long Limit { get; } =
        format.Settings.UsesPerPixel is { } uses
            ? (long)(uses * pixels) * format.Settings.BitsPerUse
            : SegmentedFormat.UntailedSymbols(new ByteBudget(bitsPerPixel, pixels).Limit);

    // No segment is empty, so there are never more of them than bytes.
    public long Cost(CodestreamSize size) => format.ChannelUses(size, (int)Math.Min(mostSegments, (long)size.PassBytes));

    public string DescribeShortfall(long leastCost) =>
        format.Settings.UsesPerPixel is null
            ? new ByteBudget(bitsPerPixel, pixels).DescribeShortfall(((leastCost - 1) / SegmentedFormat.UntailedSymbols(1)) + 1)
            : FormattableString.Invariant(
                $"channel.uses-per-pixel cannot hold this picture's headers; the least is {UsesPerPixelOf(leastCost)}"
            );

    public decimal UsesPerPixelOf(long bits) => ByteBudget.RateJustAbove(Modulation.SymbolsFor(bits, format.Settings.BitsPerUse), pixels);

    public void RequireWithinLimits(SourceStream stream)
    {
        if (format.ChannelUses(stream) is > MaxChannelUses and long uses)
        {
            throw new InvalidInputException($"a frame would take {uses} coded bits, and the most is {MaxChannelUses}; lower source.bpp");
        }
    }
}
