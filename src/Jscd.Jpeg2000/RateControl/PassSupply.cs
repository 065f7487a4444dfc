using System.Buffers;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Encoders;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>Codes the passes of a picture's blocks only as rate control asks for them. Most passes are never sent.</summary>
internal sealed class PassSupply : IDisposable
{
    // A power of two, which the pool does not round up. It holds dozens of the largest blocks.
    private const int StoreWords = 1 << 20;

    private readonly Source[] _sources;
    private readonly int _fractionBits;

    // One block's memory after another.
    private readonly List<uint[]> _stores = [];

    /// <param name="analysis">The picture.</param>
    /// <param name="layout">Its blocks.</param>
    /// <param name="aheadTo">Each block is coded down to this slope at once, while it is in the cache.</param>
    public PassSupply(PictureAnalysis analysis, TileLayout layout, double aheadTo)
    {
        (_sources, Blocks) = (new Source[layout.Blocks.Count], new CodedBlock[layout.Blocks.Count]);
        _fractionBits = layout.Style.IsReversible ? 0 : QuantisedBlock.IrreversibleFractionBits;
        Allot(analysis, layout);
        int[] plane = ArrayPool<int>.Shared.Rent(layout.AreaOf(0).Samples);
        for (int component = 0; component < layout.Grid.Components.Length; component++)
        {
            (IReadOnlyList<int> numbers, int stride) = (layout.BlocksOf(component), layout.AreaOf(component).Width);
            analysis.Transform(component, plane);
            Cores.Share(numbers.Count, TileLayout.BlocksInPiece, each => Take(numbers[each], plane, stride, analysis, aheadTo));
        }

        ArrayPool<int>.Shared.Return(plane);
    }

    public CodedBlock[] Blocks { get; }

    /// <summary>The lowest that <see cref="CodeDownTo"/> has been given.</summary>
    public double LowestSlope { get; private set; } = double.PositiveInfinity;

    /// <summary>No pass that is yet to be coded is expected to be steeper. It is 0 once all are coded.</summary>
    public double Ceiling => _sources.Max(source => source.Ceiling);

    /// <summary>The squared error that all passes together remove, whether they are coded or not.</summary>
    public double TotalGain => _sources.Sum(source => InPicture(source.Survey.TotalGain, source.StepEnergy));

    public double CeilingOf(int block) => _sources[block].Ceiling;

    /// <summary>Supplies each pass that may be steeper than a slope. At 0 that is every pass.</summary>
    public void CodeDownTo(double slope)
    {
        LowestSlope = Math.Min(LowestSlope, slope);
        List<int> lacking = [];
        for (int block = 0; block < Blocks.Length; block++)
        {
            while (_sources[block].Ceiling > slope && Blocks[block].Passes.Length < Blocks[block].Coded.Length)
            {
                CodeNextPass(block);
            }

            if (_sources[block].Ceiling > slope)
            {
                lacking.Add(block);
            }
        }

        void Code(int each)
        {
            while (_sources[lacking[each]].Ceiling > slope)
            {
                CodeNextPass(lacking[each]);
            }
        }

        Cores.Share(lacking.Count, TileLayout.BlocksInPiece, Code);
    }

    public void CodeNextPass(int block)
    {
        CodedBlock coded = Blocks[block];
        if (coded.Passes.Length == coded.Coded.Length)
        {
            CodeAhead(block);
        }

        coded.ShowNext();
        _sources[block].Ceiling = Forecast(block, coded.Passes);
    }

    public void Dispose()
    {
        _stores.ForEach(store => ArrayPool<uint>.Shared.Return(store));
        _stores.Clear();
    }

    private void Allot(PictureAnalysis analysis, TileLayout layout)
    {
        long wordsLeft = layout.Blocks.Sum(block => (long)EncoderBlock.Words(block.Shape));
        int used = 0;
        for (int number = 0; number < _sources.Length; number++)
        {
            Codeblock block = layout.Blocks[number];
            int words = EncoderBlock.Words(block.Shape);
            if (_stores is [] || used + words > _stores[^1].Length)
            {
                _stores.Add(ArrayPool<uint>.Shared.Rent((int)Math.Min(wordsLeft, StoreWords)));
                used = 0;
            }

            _sources[number] = new Source(block, analysis.StepEnergy(block), _stores.Count - 1, used);
            used += words;
            wordsLeft -= words;
        }
    }

    [SkipLocalsInit]
    private unsafe void Take(int number, int[] plane, int stride, PictureAnalysis analysis, double aheadTo)
    {
        ref Source source = ref _sources[number];
        Codeblock block = source.Block;
        uint* room = stackalloc uint[QuantisedBlock.Room + EncoderBlock.MostLanes];
        int* values = (int*)EncoderBlock.Aligned(room);
        var quantised = new QuantisedBlock(
            block.Shape,
            plane.AsSpan((block.Y * stride) + block.X),
            stride,
            analysis.StepSize(block),
            values
        );
        source.Survey = BlockSurvey.Of(quantised);
        if (source.Survey.Planes > 0)
        {
            fixed (uint* store = StoreOf(source))
            {
                new EncoderBlock(block.Shape, store, _fractionBits).Fill(quantised);
            }
        }

        Blocks[number] = new CodedBlock(source.Survey.Planes, block.Band.Style.RestartsEachPass);
        source.Ceiling = Forecast(number, []);
        while (Forecast(number, Blocks[number].Coded) > aheadTo)
        {
            CodeAhead(number);
        }
    }

    private unsafe void CodeAhead(int block)
    {
        ref Source source = ref _sources[block];
        fixed (uint* store = StoreOf(source))
        {
            var kept = new EncoderBlock(source.Block.Shape, store, _fractionBits);
            CodeblockEncoder.CodeNextPass(Blocks[block], kept, source.Block.Band.Orientation, InPicture(1, source.StepEnergy));
        }
    }

    private Span<uint> StoreOf(in Source source) => _stores[source.Store].AsSpan(source.StoredAt);

    private double InPicture(double gain, double stepEnergy) => gain * stepEnergy / (1 << (2 * _fractionBits));

    private double Forecast(int block, ReadOnlySpan<CodedPass> passes) =>
        SlopeForecast.Ceiling(passes, _sources[block].Survey.Planes, _sources[block].StepEnergy, _sources[block].Survey.Regularity);

    private record struct Source(Codeblock Block, double StepEnergy, int Store, int StoredAt)
    {
        public BlockSurvey Survey { get; set; }

        public double Ceiling { get; set; }
    }
}
