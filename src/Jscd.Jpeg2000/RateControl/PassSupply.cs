using System.Buffers;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>Codes the passes of a picture's blocks only as rate control asks for them. Most passes are never sent.</summary>
internal sealed class PassSupply : IDisposable
{
    private readonly Source[] _sources;
    private readonly int _fractionBits;

    // For each component, the coefficients and then the coding state of one block after another.
    private readonly uint[][] _stores;

    public PassSupply(PictureAnalysis analysis, TileLayout layout)
    {
        (_sources, Blocks) = (new Source[layout.Blocks.Count], new CodedBlock[layout.Blocks.Count]);
        _fractionBits = layout.Style.IsReversible ? 0 : QuantisedBlock.IrreversibleFractionBits;
        _stores = new uint[layout.Grid.Components.Length][];
        int[] plane = ArrayPool<int>.Shared.Rent(layout.AreaOf(0).Samples);
        for (int component = 0; component < _stores.Length; component++)
        {
            (IReadOnlyList<int> numbers, int stride, int words) = (layout.BlocksOf(component), layout.AreaOf(component).Width, 0);
            foreach (int number in numbers)
            {
                Codeblock block = layout.Blocks[number];
                _sources[number] = new Source(block, analysis.StepEnergy(block), words);
                words += block.Shape.CoefficientCount + block.Shape.StateLength;
            }

            _stores[component] = ArrayPool<uint>.Shared.Rent(words);
            analysis.Transform(component, plane);
            Cores.Share(numbers.Count, TileLayout.BlocksInPiece, each => Take(numbers[each], plane, stride, analysis));
        }

        ArrayPool<int>.Shared.Return(plane);
    }

    public CodedBlock[] Blocks { get; }

    /// <summary>No pass that is yet to be coded is expected to be steeper. It is 0 once all are coded.</summary>
    public double Ceiling => _sources.Max(source => source.Ceiling);

    /// <summary>The squared error that all passes together remove, whether they are coded or not.</summary>
    public double TotalGain => _sources.Sum(source => InPicture(source.Survey.TotalGain, source.StepEnergy));

    public double CeilingOf(int block) => _sources[block].Ceiling;

    /// <summary>Codes each pass that may be steeper than a slope. At 0 that is every pass.</summary>
    public void CodeDownTo(double slope)
    {
        void Code(int block)
        {
            while (_sources[block].Ceiling > slope)
            {
                CodeNextPass(block);
            }
        }

        Cores.Share(Blocks.Length, TileLayout.BlocksInPiece, Code);
    }

    public void CodeNextPass(int block)
    {
        ref Source source = ref _sources[block];
        CodeblockEncoder.CodeNextPass(Blocks[block], source.Block.Shape, StoreOf(source), _fractionBits, InPicture(1, source.StepEnergy));
        Forecast(block);
    }

    public void Dispose()
    {
        foreach (ref uint[] store in _stores.AsSpan())
        {
            ArrayPool<uint>.Shared.Return(store);
            store = [];
        }
    }

    [SkipLocalsInit]
    private unsafe void Take(int number, int[] plane, int stride, PictureAnalysis analysis)
    {
        ref Source source = ref _sources[number];
        Codeblock block = source.Block;
        int* values = stackalloc int[QuantisedBlock.Room];
        var quantised = new QuantisedBlock(block.Shape, plane.AsSpan((block.Y * stride) + block.X), stride, analysis.StepSize(block), values);
        source.Survey = BlockSurvey.Of(quantised);
        if (source.Survey.Planes > 0)
        {
            quantised.Scan(StoreOf(source));
        }

        Blocks[number] = new CodedBlock(source.Survey.Planes, block.Band.Style.RestartsEachPass);
        Forecast(number);
    }

    private Span<uint> StoreOf(in Source source) => _stores[source.Block.Component].AsSpan(source.StoredAt);

    private double InPicture(double gain, double stepEnergy) => gain * stepEnergy / (1 << (2 * _fractionBits));

    private void Forecast(int block) =>
        _sources[block].Ceiling = SlopeForecast.Ceiling(Blocks[block], _sources[block].StepEnergy, _sources[block].Survey.Regularity);

    private record struct Source(Codeblock Block, double StepEnergy, int StoredAt)
    {
        public BlockSurvey Survey { get; set; }

        public double Ceiling { get; set; }
    }
}
