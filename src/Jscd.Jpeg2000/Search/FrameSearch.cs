using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Memory;
using Jscd.Jpeg2000.Modelling;

namespace Jscd.Jpeg2000.Search;

/// <summary>Judges a frame's bits by how well they decode to a picture. In each round it searches every block, from the coarsest.</summary>
/// <remarks>What a round settles sharpens the prediction, and through the code the soft values, so the next gets further.</remarks>
internal sealed class FrameSearch : IDisposable
{
    // In steps that a block's search may take with no better guess to show for them.
    private const long FirstPatience = 600;
    private const long MostPatience = 40_000;

    // A round that adds less than this share of the frame's bits doubles the patience.
    private const float GoodShare = 0.02f;

    // While less than this share is known, a lack of progress may mean that the picture before misleads.
    private const float ShareThatTestsReference = 0.03f;

    // The evidence is refreshed once what is known has grown by this share: between rounds, and within one.
    private const float GrowthBetweenRounds = 0.05f;
    private const float GrowthWithinRound = 0.6f;
    private const int LeastGrowthBits = 64;

    private const int SamplesInPredictingStep = 1;
    private const int SamplesInPlainStep = 16;
    private const int BitsInStep = 4;

    private readonly FrameEvidence _evidence;
    private readonly BlockSearch _search;
    private readonly BlockProgress[] _blocks;
    private readonly sbyte[] _soft;
    private readonly int _samples;
    private long _patience = FirstPatience;
    private long _otherSteps;
    private int _likelyBits;
    private int _bitsAtRefresh = -LeastGrowthBits;
    private int _bitsAtRound;
    private int _next;
    private bool _mayPredict = true;

    /// <param name="index">Headers that it <see cref="Suits"/>.</param>
    /// <param name="soft">A value for each bit of the pass data. The caller changes them between rounds.</param>
    /// <param name="before">Up to two pictures, with the latest first.</param>
    public FrameSearch(CodestreamIndex index, sbyte[] soft, Picture[] before)
    {
        _soft = soft;
        _evidence = new FrameEvidence(index, before);
        _search = new BlockSearch(_evidence, new IndependentBits(soft));
        _samples = index.Layout.Grid.PlainFormat().Samples;
        _otherSteps = before.Length * _samples / SamplesInPredictingStep;
        Opinions = new sbyte[soft.Length];
        IEnumerable<int> coded = Enumerable.Range(0, index.Layout.Blocks.Count).Where(block => index.PassesOf(block) > 0);
        _blocks = [.. coded.Select(block => new BlockProgress(index, block, soft, Opinions))];
        Array.ForEach(_blocks, block => block.Publish(_evidence.Known));
    }

    /// <summary>For each bit, what the model adds to its soft value.</summary>
    public sbyte[] Opinions { get; }

    /// <summary>All its work so far.</summary>
    public long Steps => _search.Steps + _otherSteps;

    /// <summary>Whether the model knows a frame's coding: each pass checked and no other mode, in one plain tile.</summary>
    public static bool Suits(CodestreamIndex index) =>
        FrameTransform.Suits(index.Layout) && index.Layout.Tile.Components.All(style => style.Modes == BlockModes.Checkable);

    /// <summary>With fewer steps than these it could not get far enough to beat the plain check of the passes.</summary>
    public static long LeastSteps(CodestreamIndex index, int bits, int picturesBefore) =>
        (10L * bits) + (2L * picturesBefore * index.Layout.Grid.PlainFormat().Samples / SamplesInPredictingStep);

    /// <summary>Makes one round, or as much of one as some steps allow. The next goes on from there.</summary>
    public void Run(long steps)
    {
        long lastStep = Steps + steps;
        if (steps < _soft.Length / BitsInStep)
        {
            return;
        }

        _otherSteps += _soft.Length / (4 * BitsInStep);
        Array.ForEach(_blocks, block => Track(block, () => block.Review(_evidence.Known)));
        for (float growth = GrowthBetweenRounds; _next < _blocks.Length && Steps < lastStep; _next++, growth = GrowthWithinRound)
        {
            if (_likelyBits - _bitsAtRefresh >= Math.Max(LeastGrowthBits, growth * _bitsAtRefresh) && lastStep - Steps > _samples)
            {
                Refresh();
            }

            BlockProgress block = _blocks[_next];
            Track(block, () => Search(block, lastStep));
        }

        if (_next == _blocks.Length)
        {
            EndRound();
        }
    }

    public void Dispose() => _evidence.Dispose();

    private void Search(BlockProgress block, long lastStep)
    {
        if (block.IsSettled)
        {
            return;
        }

        if (_search.Run(block.Number, block.Decoder, _patience, lastStep - _otherSteps, out ReadOnlySpan<float> llrs))
        {
            block.Take(llrs, _evidence.Known);
        }
        else
        {
            block.Unsettle(Math.Max(0, block.Decoder.Passes - 1));
        }
    }

    private void Track(BlockProgress block, Action work)
    {
        int likely = block.LikelyBits;
        long decoded = block.DecodedBits;
        work();
        _likelyBits += block.LikelyBits - likely;
        _otherSteps += (block.DecodedBits - decoded) / BitsInStep;
    }

    private void Refresh()
    {
        _evidence.Refresh(_mayPredict);
        _otherSteps += _samples / (_mayPredict && _evidence.Predictor is not null ? SamplesInPredictingStep : SamplesInPlainStep);
        _bitsAtRefresh = _likelyBits;
    }

    private void EndRound()
    {
        bool isSlow = _likelyBits - _bitsAtRound < GoodShare * _soft.Length;
        _patience = isSlow ? Math.Min(MostPatience, 2 * _patience) : _patience;
        bool mayPredict = !(isSlow && _mayPredict && _patience > 2 * FirstPatience && _likelyBits < ShareThatTestsReference * _soft.Length);
        if (mayPredict != _mayPredict && _evidence.Predictor is not null)
        {
            _mayPredict = mayPredict;
            _bitsAtRefresh = -LeastGrowthBits;
        }

        _bitsAtRound = _likelyBits;
        _next = 0;
    }
}
