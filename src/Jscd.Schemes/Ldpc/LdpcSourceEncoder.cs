using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>Makes the best JPEG 2000 codestream whose codewords, headers and all, fit the budget of channel uses.</summary>
internal sealed class LdpcSourceEncoder(LdpcSettings settings) : IJpeg2000SourceEncoder
{
    private readonly SlopeMemory _slopes = new();
    private readonly FrameFormat _format = new(settings);

    public SourceStream Encode(int frame, Picture picture)
    {
        var budget = new ChannelBudget(settings, _format, picture.Format.Pixels);
        (byte[] headers, byte[] data) = SplitCodestream.Of(Jpeg2000Encoder.Encode(picture, settings.Source, budget, _slopes));
        budget.RequireWithinLimits(new CodestreamSize(headers.Length, data.Length));
        return new SourceStream(frame, headers, data);
    }

    public SourceStream Adopt(CheckableCodestream codestream)
    {
        (byte[] headers, byte[] data) = SplitCodestream.Of(codestream.Bytes);
        long uses = _format.ChannelUses(new CodestreamSize(headers.Length, data.Length));
        GivenSource.RequireWithin(uses, settings.UsesPerPixel, codestream.Picture.Format.Pixels, settings.BitsPerUse);
        return new SourceStream(0, headers, data);
    }
}
