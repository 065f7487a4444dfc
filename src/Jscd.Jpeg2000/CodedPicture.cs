using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.RateControl;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>A picture with all its passes coded, from which codestreams of any size can be cut.</summary>
internal sealed class CodedPicture
{
    private const int UsualGuardBits = 2;

    // What is left with every pass decoded: the error of a uniform quantiser whose step is one grey level.
    private const double LeastSquaredError = 1.0 / 12;

    private readonly CodingStyle _style;
    private readonly CodedBlock[] _blocks;
    private readonly CodestreamWriter _writer;

    public CodedPicture(Picture picture, Jpeg2000Options options)
    {
        options.Validate();
        var layout = new TileLayout(_style = StyleFor(picture.Format, options));
        var analysis = new PictureAnalysis(picture, layout);
        var encoder = new CodeblockEncoder();
        int[] widths = [.. Enumerable.Range(0, picture.Channels).Select(component => picture.Format.PlaneFormat(component).Width)];
        _blocks =
        [
            .. layout.Blocks.Select(block =>
                encoder.Encode(
                    block,
                    analysis.Planes[block.Component],
                    widths[block.Component],
                    analysis.FractionBits,
                    analysis.StepEnergy(block)
                )
            ),
        ];

        // Extreme pictures can outgrow the usual guard bits.
        int neededGuardBits = layout.Blocks.Zip(_blocks, (block, coded) => coded.Planes + 1 - analysis.Steps[block.Band.Index].Exponent).Max();
        _writer = new CodestreamWriter(layout, new Quantisation(Math.Max(UsualGuardBits, neededGuardBits), analysis.Steps), _blocks);
    }

    /// <summary>The codestream with the least squared error within a budget, or with every pass if there is none.</summary>
    public byte[] Write(IRateBudget? budget) => _writer.Write(new LayerAllocator(_blocks, _writer, _style.Layers).Allocate(budget));

    /// <param name="codestream">One that <see cref="Write"/> gave.</param>
    public QualityCurve CurveOf(byte[] codestream)
    {
        double samples = _style.Format.Samples;
        double peakEnergy = samples * _style.Format.MaxValue * _style.Format.MaxValue;
        double unrecovered = _blocks.Sum(block => block.Passes.Sum(pass => pass.DistortionGain));
        float PsnrDb() => (float)(10 * Math.Log10(peakEnergy / (Math.Max(0, unrecovered) + (samples * LeastSquaredError))));
        SortedList<int, float> steps = new() { [0] = PsnrDb() };
        foreach (Chunk pass in CodestreamIndex.OfCodestream(codestream).Chunks)
        {
            unrecovered -= _blocks[pass.Block].Passes[pass.FirstPass].DistortionGain;
            steps[pass.End] = PsnrDb();
        }

        return new QualityCurve([.. steps.Keys], [.. steps.Values]);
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
            UsesColourTransform = format.Channels == 3 && !format.IsYCbCr,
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
