using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;
using Jscd.Rtp.Payloads;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Plain;

/// <summary>Makes the best codestream within a frame's budget.</summary>
internal sealed class PlainSourceEncoder(PlainSettings settings) : IJpeg2000SourceEncoder
{
    private readonly SlopeMemory _slopes = new();

    public SourceStream Encode(int frame, Picture picture)
    {
        int pixels = picture.Format.Pixels;
        using var coded = new CodedPicture(picture, settings.Source, _slopes);
        for (double bitsPerPixel = settings.UsesPerPixel ?? settings.Source.BitsPerPixel; ;)
        {
            byte[] codestream = coded.Write(new ByteBudget(bitsPerPixel, pixels));
            double excessBits = ExcessBits(codestream, pixels);
            if (excessBits <= 0)
            {
                return Split(frame, codestream);
            }

            bitsPerPixel = Math.Max(0, (8 * codestream.Length) - excessBits - 8) / pixels;
        }
    }

    public SourceStream Adopt(CheckableCodestream codestream) =>
        ExcessBits(codestream.Bytes, codestream.Picture.Format.Pixels) <= 0
            ? Split(0, codestream.Bytes)
            : throw new InvalidInputException($"its codestream has {codestream.Bytes.Length} bytes, which is over channel.uses-per-pixel");

    private static SourceStream Split(int frame, byte[] codestream)
    {
        (byte[] headers, byte[] data) = SplitCodestream.Of(codestream);
        return new SourceStream(frame, headers, data);
    }

    private double ExcessBits(byte[] codestream, int pixels) =>
        settings.UsesPerPixel is { } uses
            ? Fragmenter.Cut(codestream, settings.PayloadBytes).Sum(payload => 8.0 * payload.Length) - (uses * pixels)
            : 0;
}
