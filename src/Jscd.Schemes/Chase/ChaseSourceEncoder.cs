using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Common;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Chase;

/// <summary>Makes the best JPEG 2000 codestream whose codewords, with their headers and tails, fit the budget of channel uses.</summary>
internal sealed class ChaseSourceEncoder(ChaseSettings settings, SegmentedFormat format) : IJpeg2000SourceEncoder
{
    private readonly SlopeMemory _slopes = new();

    // The tails are known only once the passes are chosen. This share of the budget covers them at the usual sizes.
    private const double TailShare = 0.001;

    public SourceStream Encode(int frame, Picture picture)
    {
        SegmentedBudget Reserving(int tails) => new(format, settings.Source.BitsPerPixel, picture.Format.Pixels, tails);

        // The reserve grows each time that it falls short, and the segments are bounded, so this ends.
        int tails = (int)Math.Ceiling(TailShare * Reserving(0).Limit / settings.Link.Code.SymbolsFor(0));
        while (true)
        {
            SegmentedBudget budget = Reserving(tails);
            (byte[] headers, byte[] data) = SplitCodestream.Of(Jpeg2000Encoder.Encode(picture, settings.Source, budget, _slopes));
            var stream = new SourceStream(frame, headers, data);
            budget.RequireWithinLimits(stream);
            if (format.ChannelUses(stream) <= budget.Limit)
            {
                return stream;
            }

            tails = Math.Max(tails + 1, format.SegmentLengths(headers, data.Length).Length);
        }
    }

    public SourceStream Adopt(CheckableCodestream codestream)
    {
        (byte[] headers, byte[] data) = SplitCodestream.Of(codestream.Bytes);
        var stream = new SourceStream(0, headers, data);
        int pixels = codestream.Picture.Format.Pixels;
        GivenSource.RequireWithin(format.ChannelUses(stream), settings.Link.UsesPerPixel, pixels, settings.Link.BitsPerUse);
        return stream;
    }
}
