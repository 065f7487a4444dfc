using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Encoders;
using Jscd.Jpeg2000.RateControl;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>A picture from which codestreams of any size can be cut. Its passes are coded as the budgets come to need them.</summary>
/// <remarks>Disposing of it hands its planes on to the next picture. One that is not disposed of is merely collected.</remarks>
internal sealed class CodedPicture : IDisposable
{
    private const int UsualGuardBits = 2;

    // What is left with every pass decoded: the error of a uniform quantiser whose step is one grey level.
    private const double LeastSquaredError = 1.0 / 12;

    private readonly PictureFormat _format;
    private readonly CodingStyle _style;
    private readonly CodedBlock[] _blocks;
    private readonly PassSupply _supply;
    private readonly CodestreamWriter _writer;
    private readonly SlopeMemory? _memory;

    public CodedPicture(Picture picture, Jpeg2000Options options, SlopeMemory? memory = null)
    {
        _memory = memory;
        options.Validate();
        var layout = new TileLayout(ImageGrid.Of(_format = picture.Format), _style = StyleFor(picture.Format, options));
        var analysis = new PictureAnalysis(picture, layout);
        _supply = new PassSupply(analysis, layout, memory?.Expected ?? double.PositiveInfinity);
        _blocks = _supply.Blocks;

        // Extreme pictures can outgrow the usual guard bits.
        int neededGuardBits = layout
            .Blocks.Zip(_blocks, (block, coded) => coded.Planes + 1 - analysis.Steps[block.Band.Index].Exponent)
            .Max();
        _writer = new CodestreamWriter(layout, new Quantisation(Math.Max(UsualGuardBits, neededGuardBits), analysis.Steps), _blocks);
    }

    public int PassesCoded => _blocks.Sum(block => block.Passes.Length);

    /// <summary>Leaves nothing to <see cref="SlopeForecast"/>. This is the reference that coding on demand is held to.</summary>
    public void CodeEveryPass() => _supply.CodeDownTo(0);

    public void Dispose()
    {
        _memory?.Note(_supply.LowestSlope);
        _supply.Dispose();
    }

    /// <summary>The codestream with the least squared error within a budget, or with every pass if there is none.</summary>
    public byte[] Write(IRateBudget? budget) => _writer.Write(Allocate(budget));

    /// <summary>The same, with what each prefix is worth. It needs RESTART.</summary>
    public (byte[] Codestream, QualityCurve Curve) WriteWithCurve(IRateBudget? budget)
    {
        int[][] choice = Allocate(budget);
        List<(int End, CodedPass Pass)> placed = new(1 + choice[^1].Sum()) { default };
        byte[] codestream = _writer.Write(choice, placed);
        double samples = _format.Samples;
        double peakEnergy = samples * _format.MaxValue * _format.MaxValue;
        double unrecovered = _supply.TotalGain;
        (List<int> ends, List<float> psnrDb) = (new(placed.Count), new(placed.Count));
        for (int pass = 0; pass < placed.Count; pass++)
        {
            unrecovered -= placed[pass].Pass.DistortionGain;

            // An empty pass ends where the one before it does.
            if (pass + 1 == placed.Count || placed[pass + 1].End > placed[pass].End)
            {
                ends.Add(placed[pass].End);
                psnrDb.Add((float)(10 * Math.Log10(peakEnergy / (Math.Max(0, unrecovered) + (samples * LeastSquaredError)))));
            }
        }

        return (codestream, new QualityCurve([.. ends], [.. psnrDb]));
    }

    private int[][] Allocate(IRateBudget? budget) => new LayerAllocator(_supply, _writer, _style.Layers).Allocate(budget);

    private static CodingStyle StyleFor(PictureFormat format, Jpeg2000Options options)
    {
        int levels = Math.Min(options.Levels, int.Log2(Math.Max(format.Width, format.Height)));
        int block = int.Log2(options.CodeblockSize),
            precinct = int.Log2(options.PrecinctSize);
        return new CodingStyle
        {
            Progression = options.Progression == ProgressionOrder.Layer ? Progression.Lrcp : Progression.Rlcp,
            Layers = options.Layers,
            UsesColourTransform = format.Channels == 3 && !format.IsYCbCr,
            IsReversible = options.Lossless,
            BlockSize = new SizeLog2(block, block),
            PrecinctSizes = [.. Enumerable.Repeat(new SizeLog2(precinct, precinct), levels + 1)],
            Modes = options.TerminatesPasses ? BlockModes.Checkable : BlockModes.None,
            HasStartOfPacketMarkers = options.StartOfPacketMarkers,
            HasEndOfHeaderMarkers = options.EndOfHeaderMarkers,
        };
    }
}
