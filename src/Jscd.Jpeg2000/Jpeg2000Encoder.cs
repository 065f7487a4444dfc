using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.RateControl;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>Writes JPEG 2000 Part 1 codestreams. Comments in this library cite ITU-T T.800 by its section numbers.</summary>
public static class Jpeg2000Encoder
{
    private const int UsualGuardBits = 2;

    /// <summary>Encodes a picture as one tile, with the least squared error that the rate allows.</summary>
    /// <exception cref="InvalidInputException">An option is out of range, or the rate is too low for the headers.</exception>
    public static byte[] Encode(Picture picture, Jpeg2000Options options) =>
        Encode(picture, options, options.Lossless ? null : new ByteBudget(options.BitsPerPixel, picture.Format.Pixels));

    /// <summary>Encodes within a budget of the caller's, in place of the options' rate.</summary>
    internal static byte[] Encode(Picture picture, Jpeg2000Options options, IRateBudget? budget)
    {
        options.Validate();
        var layout = new TileLayout(StyleFor(picture.Format, options));
        var analysis = new PictureAnalysis(picture, layout);
        var encoder = new CodeblockEncoder();
        CodedBlock[] blocks =
        [
            .. layout.Blocks.Select(block =>
                encoder.Encode(block, analysis.Planes[block.Component], picture.Width, analysis.FractionBits, analysis.StepEnergy(block))
            ),
        ];

        // Extreme pictures can outgrow the usual guard bits.
        int neededGuardBits = layout
            .Blocks.Zip(blocks, (block, coded) => coded.Planes + 1 - analysis.Steps[block.Band.Index].Exponent)
            .Max();
        var writer = new CodestreamWriter(layout, new Quantisation(Math.Max(UsualGuardBits, neededGuardBits), analysis.Steps), blocks);
        return writer.Write(new LayerAllocator(blocks, writer, options.Layers).Allocate(budget));
    }

    private static CodingStyle StyleFor(PictureFormat format, Jpeg2000Options options)
    {
        int levels = Math.Min(options.Levels, int.Log2(Math.Max(format.Width, format.Height)));
        int block = int.Log2(options.CodeblockSize),
            precinct = int.Log2(options.PrecinctSize);
        return new CodingStyle
        {
            Format = format,
            Progression = options.Progression,
            Layers = options.Layers,
            UsesColourTransform = format.Channels == 3,
            IsReversible = options.Lossless,
            BlockSize = new SizeLog2(block, block),
            PrecinctSizes = [.. Enumerable.Repeat(new SizeLog2(precinct, precinct), levels + 1)],
            RestartsEachPass = true,
            TerminatesPredictably = true,
            HasStartOfPacketMarkers = options.StartOfPacketMarkers,
            HasEndOfHeaderMarkers = options.EndOfHeaderMarkers,
        };
    }
}
