using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Memory;

namespace Jscd.Jpeg2000.Modelling;

/// <summary>The evidence at each coefficient of one block, from its parent, its cousins and the prediction. It suits all planes.</summary>
/// <remarks>Sizes are in the block's quantiser steps.</remarks>
internal sealed class Surroundings
{
    public const int Predicted = 0;

    /// <summary>From here on are sizes: three of the parent, three of the cousins, and the miss in the picture before.</summary>
    public const int FirstSize = 1;

    /// <summary>From here on are three measures of the motion: its precision, its strain and its speed.</summary>
    public const int FirstMotion = 8;
    public const int Count = 11;

    private const int Cousins = FirstSize + 3;
    private const int LastMiss = Cousins + 3;

    private float[] _values = [];
    private int _height;

    /// <summary>The block's width, rounded up to whole vectors.</summary>
    public int Stride { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> At(int kind, int x, int y) => Vector256.Create(_values, (((kind * _height) + y) * Stride) + x);

    public void Gather(FrameEvidence evidence, Codeblock block)
    {
        Stride = (block.Width + 7) & ~7;
        _height = block.Height;
        _values = _values.Length >= Count * Stride * _height ? _values : new float[Count * Stride * _height];
        Array.Clear(_values, 0, Count * Stride * _height);
        IReadOnlyList<Subband> bands = evidence.Index.Layout.BandsOf(block.Component);
        Subband band = block.Band;
        float scale = 1 / KnownRanges.StepOf(evidence.Index, block);
        if (band.Index > 0)
        {
            AddRelative(FirstSize, evidence, block, bands[Math.Max(0, band.Index - 3)], scale);
        }

        foreach (Subband cousin in bands.Where(other => other.Level == band.Level && other.Index > 0 && other != band))
        {
            AddRelative(Cousins, evidence, block, cousin, scale / 2);
        }

        if (evidence.IsTemporal)
        {
            Add(Predicted, evidence.Predictor!.Coefficients[block.Component], block, band, scale);
            AddMotion(evidence.Predictor, block, evidence.Index.Layout.Grid.Components[block.Component]);
        }

        if (evidence is { IsTemporal: true, LastMisses: { } lastMisses })
        {
            Add(LastMiss, lastMisses[block.Component], block, band, scale);
        }
    }

    private Span<float> Row(int kind, int y, int width) => _values.AsSpan(((kind * _height) + y) * Stride, width);

    private void AddRelative(int first, FrameEvidence evidence, Codeblock block, Subband relative, float scale)
    {
        scale *= FrameTransform.GainOf(relative) / FrameTransform.GainOf(block.Band);
        Add(first, evidence.Sizes[block.Component], block, relative, scale);
        Add(first + 1, evidence.Known.Reaches[block.Component], block, relative, scale);
        if (evidence.IsTemporal)
        {
            Add(first + 2, evidence.Misses[block.Component], block, relative, scale);
        }
    }

    // Adds the values of a subband that lie at the block's place in the picture.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int kind, FloatPlane plane, Codeblock block, Subband from, float scale)
    {
        int halvings = from.Level - block.Band.Level;
        int left = block.X - block.Band.X;
        for (int y = 0; y < block.Height && from.Width > 0 && from.Height > 0; y++)
        {
            int row = Math.Min((block.Y - block.Band.Y + y) >> halvings, from.Height - 1);
            ReadOnlySpan<float> source = plane.Row(from.Y + row).Slice(from.X, from.Width);
            Span<float> target = Row(kind, y, block.Width);
            for (int x = 0; x < target.Length; x++)
            {
                target[x] += scale * source[Math.Min((left + x) >> halvings, source.Length - 1)];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMotion(Predictor predictor, Codeblock block, ComponentFormat format)
    {
        MotionField motion = predictor.Motion;
        int CellOf(int place, int step, int cells) =>
            Math.Min(((((2 * place) + 1) * step) << block.Band.Level) >> (motion.CellLog2 + 1), cells - 1);
        for (int y = 0; y < block.Height; y++)
        {
            int row = CellOf(block.Y - block.Band.Y + y, format.Down, motion.Rows);
            Span<float> precisions = Row(FirstMotion, y, block.Width);
            Span<float> strains = Row(FirstMotion + 1, y, block.Width);
            Span<float> speeds = Row(FirstMotion + 2, y, block.Width);
            for (int x = 0; x < precisions.Length; x++)
            {
                int column = CellOf(block.X - block.Band.X + x, format.Across, motion.Columns);
                int cell = (row * motion.Columns) + column;
                precisions[x] = predictor.Fit.PrecisionAt(cell) / 8;
                strains[x] = 2 * motion.StrainAt(column, row);
                speeds[x] = Math.Abs(motion.X[cell]) + Math.Abs(motion.Y[cell]);
            }
        }
    }
}
