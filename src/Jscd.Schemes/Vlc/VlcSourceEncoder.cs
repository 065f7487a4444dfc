using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Vlc;

/// <summary>Codes a picture as finely as the budget allows: with the scenario's codes, and for a baseline as standard JPEG too.</summary>
internal sealed class VlcSourceEncoder(VlcSettings settings, SegmentedFormat format) : ISourceEncoder
{
    public SourceStream Encode(int frame, Picture picture)
    {
        var encoder = new JpegEncoder(picture, settings.HalvesChroma, settings.RestartMcus);
        var budget = new SegmentedBudget(format, settings.BitsPerPixel, picture.Format.Pixels, mostSegments: 1);
        SourceStream joint = Fit(encoder, budget, Receiver.Joint);
        SourceStream? separate = null;
        if (settings.BaselineRestartMcus is { } mcus)
        {
            JpegEncoder standard = mcus == settings.RestartMcus ? encoder : new JpegEncoder(picture, settings.HalvesChroma, mcus);
            separate = Fit(standard, budget, Receiver.Separate);
        }

        long uses = Math.Max(format.ChannelUses(joint), format.ChannelUses(separate ?? joint));
        if (uses > budget.Limit)
        {
            throw new InvalidInputException(DescribeShortfall(uses, budget, encoder.Format.Pixels));
        }

        return joint with
        {
            Frame = frame,
            Baseline = separate,
        };
    }

    private SourceStream Fit(JpegEncoder encoder, SegmentedBudget budget, Receiver receiver)
    {
        bool isStandard = receiver == Receiver.Separate;
        SourceStream stream = StreamOf(
            encoder.EncodeToFit(
                trial => format.ChannelUses(StreamOf(trial)) <= budget.Limit,
                isStandard ? ScanCodes.Huffman : settings.Codes,
                isStandard ? ScanSyntax.Standard : ScanSyntax.Partitioned
            )
        );
        budget.RequireWithinLimits(stream);
        return stream;

        SourceStream StreamOf(EncodedPicture coded)
        {
            SymbolCounts? counts = format.Iterates(receiver) ? coded.Counts : null;
            var headers = new VlcHeaders(coded.Scan.Format.Layout, coded.Scale, coded.Scan.Intervals, coded.Scan.Amplitudes, counts);
            return new SourceStream(0, headers.ToBytes(), coded.Scan.Data);
        }
    }

    private string DescribeShortfall(long leastBits, SegmentedBudget budget, int pixels)
    {
        long leastBytes = ((leastBits - 1) / SegmentedFormat.UntailedSymbols(1)) + 1;
        (string key, decimal least) = settings.Link.UsesPerPixel is null
            ? ("source.bpp", ByteBudget.RateJustAbove(8 * leastBytes, pixels))
            : ("channel.uses-per-pixel", budget.UsesPerPixelOf(leastBits));
        return FormattableString.Invariant($"{key} cannot hold this picture at JPEG's coarsest quantiser; the least is {least}");
    }
}
