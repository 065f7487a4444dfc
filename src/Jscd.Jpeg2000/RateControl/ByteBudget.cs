using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>A limit on the size of the whole codestream.</summary>
internal sealed class ByteBudget(double bitsPerPixel, int pixels) : IRateBudget
{
    public long Limit { get; } = (long)(bitsPerPixel * pixels / 8);

    public long Cost(CodestreamSize size) => size.TotalBytes;

    public string DescribeShortfall(long leastCost) =>
        FormattableString.Invariant(
            $"{bitsPerPixel} bpp cannot hold this picture's headers; the least rate is {RateJustAbove(8 * leastCost, pixels)} bpp"
        );

    /// <summary>Rounded up to four decimals, so that the rate as printed is enough.</summary>
    public static decimal RateJustAbove(long amount, int pixels) => (decimal.Floor(amount * 10_000m / pixels) + 1) / 10_000;
}
