using System.Buffers;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>Codes the passes of a picture's blocks only as rate control asks for them. Most passes are never sent.</summary>
internal sealed class PassSupply : IDisposable
{
    private readonly PictureAnalysis _analysis;
    private readonly CodeblockEncoder _encoder = new();
    private readonly Source[] _sources;
    private uint[] _states;
    private int _loaded = -1;

    /// <summary>Takes over the analysis, and disposes of it.</summary>
    public PassSupply(PictureAnalysis analysis, TileLayout layout)
    {
        _analysis = analysis;
        (_sources, Blocks) = (new Source[layout.Blocks.Count], new CodedBlock[layout.Blocks.Count]);
        PictureFormat format = layout.Grid.PlainFormat();
        int[] widths = [.. Enumerable.Range(0, format.Channels).Select(component => format.PlaneFormat(component).Width)];
        int stateWords = 0;
        for (int number = 0; number < Blocks.Length; number++)
        {
            Codeblock block = layout.Blocks[number];
            var survey = BlockSurvey.Of(block, analysis.Planes[block.Component], widths[block.Component], analysis.FractionBits);
            Blocks[number] = new CodedBlock(survey.Planes, block.Band.Style.RestartsEachPass);
            _sources[number] = new Source(block, widths[block.Component], analysis.StepEnergy(block), survey.Regularity, stateWords);
            stateWords += survey.Planes > 0 ? block.Shape.StateLength : 0;
            Forecast(number);
        }

        _states = ArrayPool<uint>.Shared.Rent(stateWords);
    }

    public CodedBlock[] Blocks { get; }

    /// <summary>No pass that is yet to be coded is expected to be steeper. It is 0 once all are coded.</summary>
    public double Ceiling => _sources.Max(source => source.Ceiling);

    public double CeilingOf(int block) => _sources[block].Ceiling;

    /// <summary>Codes each pass that may be steeper than a slope. At 0 that is every pass.</summary>
    public void CodeDownTo(double slope)
    {
        for (int block = 0; block < Blocks.Length; block++)
        {
            while (_sources[block].Ceiling > slope)
            {
                CodeNextPass(block);
            }
        }
    }

    public void CodeNextPass(int block)
    {
        Load(block);
        ref Source source = ref _sources[block];
        _encoder.CodeNextPass(Blocks[block], _states.AsSpan(source.StateAt, source.Block.Shape.StateLength), source.StepEnergy);
        Forecast(block);
    }

    /// <summary>The squared error that all passes together remove, whether they are coded or not.</summary>
    public double TotalGain()
    {
        double gain = 0;
        for (int block = 0; block < Blocks.Length; block++)
        {
            Load(block);
            gain += _encoder.TotalGain(_sources[block].StepEnergy);
        }

        return gain;
    }

    public void Dispose()
    {
        _analysis.Dispose();
        ArrayPool<uint>.Shared.Return(_states);
        _states = [];
    }

    private void Load(int block)
    {
        if (_loaded != block)
        {
            ref Source source = ref _sources[_loaded = block];
            _encoder.Load(source.Block, _analysis.Planes[source.Block.Component], source.PlaneWidth, _analysis.FractionBits);
        }
    }

    private void Forecast(int block) =>
        _sources[block].Ceiling = SlopeForecast.Ceiling(Blocks[block], _sources[block].StepEnergy, _sources[block].Regularity);

    private record struct Source(Codeblock Block, int PlaneWidth, double StepEnergy, double Regularity, int StateAt)
    {
        public double Ceiling { get; set; }
    }
}
