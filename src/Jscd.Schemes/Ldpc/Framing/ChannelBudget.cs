using Jscd.Channels.Modems;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>
/// The coded bits that a frame may take: those of its channel uses, or else those that a codestream of <c>source.bpp</c> needs in full codewords.
/// </summary>
internal sealed class ChannelBudget : IRateBudget
{
    /// <summary>A frame's LLRs must fit one array, and its decoder the memory.</summary>
    public const long MaxChannelUses = 1 << 27;

    private readonly LdpcSettings _settings;
    private readonly FrameFormat _format;
    private readonly int _pixels;

    public ChannelBudget(LdpcSettings settings, FrameFormat format, int pixels)
    {
        (_settings, _format, _pixels) = (settings, format, pixels);
        Limit = settings.UsesPerPixel is { } uses
            ? (long)(uses * pixels) * settings.BitsPerUse
            : format.FullyLoadedSymbols(8 * new ByteBudget(settings.Source.BitsPerPixel, pixels).Limit);
    }

    public long Limit { get; }

    public long Cost(CodestreamSize size) => _format.ChannelUses(size);

    public string DescribeShortfall(long leastCost)
    {
        if (_settings.UsesPerPixel is not null)
        {
            long leastUses = Modulation.SymbolsFor(leastCost, _settings.BitsPerUse);
            return FormattableString.Invariant(
                $"channel.uses-per-pixel cannot hold this picture's headers; the least is {ByteBudget.RateJustAbove(leastUses, _pixels)}"
            );
        }

        long bytes = 0;
        while (_format.FullyLoadedSymbols(8 * bytes) < leastCost)
        {
            bytes++;
        }

        return new ByteBudget(_settings.Source.BitsPerPixel, _pixels).DescribeShortfall(bytes);
    }

    public void RequireWithinLimits(CodestreamSize size)
    {
        if (Cost(size) > MaxChannelUses)
        {
            throw new InvalidInputException(
                $"a frame would take {Cost(size)} coded bits, and the most is {MaxChannelUses}; lower source.bpp"
            );
        }
    }
}
