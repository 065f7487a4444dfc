using System.Runtime.CompilerServices;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Memory;

/// <summary>Fills what a frame lost from the picture before, moved to fit what arrived and held within what that allows.</summary>
/// <param name="index">The headers that could be read.</param>
/// <param name="keptPasses">For each block, how many of its passes are sound.</param>
internal sealed class Concealer(CodestreamIndex index, Func<int, int> keptPasses)
{
    // The truth is seldom at the very end of its range.
    private const float MostOfReach = 0.8f;

    private readonly bool[] _isDamaged = FindDamage(index, keptPasses);

    /// <summary>Whether anything was lost, from a frame that has the planes of the picture before.</summary>
    public bool CanUse(Picture before) =>
        _isDamaged.Contains(true) && FrameTransform.Suits(index.Layout) && new FrameTransform(index.Layout).Matches(before);

    /// <param name="decoded">Gives the decoder of a block that has passes, as for <see cref="Transform.PictureSynthesis"/>.</param>
    /// <param name="before">One that it <see cref="CanUse"/>.</param>
    /// <returns>Null after a cut, where the picture is best left as it arrived.</returns>
    public Picture? Conceal(Func<int, CodeblockDecoder?> decoded, Picture before)
    {
        using var lender = new PlaneLender();
        var transform = new FrameTransform(index.Layout);
        var known = new KnownRanges(transform, lender);
        foreach (int block in Enumerable.Range(0, _isDamaged.Length).Where(block => index.PassesOf(block) > 0))
        {
            known.Set(index, block, decoded(block) is { } decoder ? decoder.Decoded : default);
        }

        var predictor = new Predictor(transform, before, lender);
        predictor.Predict(known);
        var agreement = new Agreement(transform, known, predictor.Coefficients, lender);
        if (agreement.IsCut)
        {
            return null;
        }

        FloatPlane scratch = lender.Zeros(CodingStyle.MaxBlockArea, 1);
        foreach (Codeblock block in index.Layout.Blocks.Where((_, number) => _isDamaged[number]))
        {
            Fill(block, known, predictor.Coefficients[block.Component], agreement, scratch.Resized(block.Width, block.Height));
        }

        return transform.Synthesise(known.Middles);
    }

    private static bool[] FindDamage(CodestreamIndex index, Func<int, int> keptPasses)
    {
        TileLayout layout = index.Layout;
        bool[] isDamaged = [.. Enumerable.Range(0, layout.Blocks.Count).Select(block => keptPasses(block) < index.PassesOf(block))];

        // A packet that could not be read may have had passes for any of its blocks.
        foreach (int precinct in Enumerable.Range(0, layout.Precincts.Count).Where(precinct => index.IsPrecinctCut?[precinct] == true))
        {
            Array.ForEach(layout.Precincts[precinct].Grids, grid => isDamaged.AsSpan(grid.FirstBlock, grid.Count).Fill(true));
        }

        return isDamaged;
    }

    // Each coefficient is the mean of two opinions, the prediction and the middle of its range, weighted by their variances.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Codeblock block, KnownRanges known, FloatPlane predicted, Agreement agreement, FloatPlane variances)
    {
        ComponentFormat format = index.Layout.Grid.Components[block.Component];
        Subband band = block.Band;
        for (int y = 0; y < block.Height; y++)
        {
            ReadOnlySpan<float> middles = known.Middles[block.Component].Row(block.Y + y)[block.X..];
            ReadOnlySpan<float> reaches = known.Reaches[block.Component].Row(block.Y + y)[block.X..];
            Span<float> guesses = predicted.Row(block.Y + y).Slice(block.X, block.Width);
            Span<float> row = variances.Row(y);
            for (int x = 0; x < guesses.Length; x++)
            {
                int pixelX = ((block.X + x - band.X) << band.Level) * format.Across;
                float trust = agreement.At(band, pixelX, ((block.Y + y - band.Y) << band.Level) * format.Down);
                float miss = Math.Max(0, Math.Abs(guesses[x] - middles[x]) - reaches[x]);
                row[x] = (band.Index == 0 ? 0 : (1 - (trust * trust)) * guesses[x] * guesses[x]) + (miss * miss);
                guesses[x] *= trust;
            }
        }

        variances.Blur();
        for (int y = 0; y < block.Height; y++)
        {
            Span<float> middles = known.Middles[block.Component].Row(block.Y + y).Slice(block.X, block.Width);
            ReadOnlySpan<float> reaches = known.Reaches[block.Component].Row(block.Y + y)[block.X..];
            ReadOnlySpan<float> guesses = predicted.Row(block.Y + y)[block.X..];
            ReadOnlySpan<float> row = variances.Row(y);
            for (int x = 0; x < middles.Length; x++)
            {
                float ofRange = reaches[x] * reaches[x] / 3;
                float pull = ofRange / (ofRange + row[x]) * (guesses[x] - middles[x]);
                middles[x] += Math.Clamp(pull, -MostOfReach * reaches[x], MostOfReach * reaches[x]);
            }
        }
    }
}
