using System.Numerics.Tensors;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Memory;

namespace Jscd.Jpeg2000.Modelling;

/// <summary>All that the model may go by outside the block in hand: the rest of the frame so far, and the pictures before it.</summary>
internal sealed class FrameEvidence : IDisposable
{
    /// <summary>A prediction counts as a miss beyond this share of a coefficient's reach.</summary>
    public const float Tolerance = 0.75f;

    private const float ShareOfLastMotion = 0.8f;

    // In grey levels. A decoded picture is taken to be known this closely.
    private const float ReachInPicture = 3;

    private readonly PlaneLender _lender = new();
    private readonly MotionField? _expected;

    /// <param name="index">The frame's headers.</param>
    /// <param name="before">Up to two pictures, with the latest first.</param>
    public FrameEvidence(CodestreamIndex index, IEnumerable<Picture> before)
    {
        Index = index;
        Transform = new FrameTransform(index.Layout);
        Known = new KnownRanges(Transform, _lender);
        Sizes = Transform.NewPlanes(_lender);
        Misses = Transform.NewPlanes(_lender);
        Picture[] usable = [.. before.TakeWhile(Transform.Matches)];
        Predictor = usable.Length > 0 ? new Predictor(Transform, usable[0], _lender) : null;
        if (usable.Length > 1)
        {
            (_expected, LastMisses) = Rehearse(usable[0], usable[1]);
        }
    }

    /// <summary>It may change to another reading of the same frame's packet headers.</summary>
    public CodestreamIndex Index { get; set; }

    public FrameTransform Transform { get; }

    public KnownRanges Known { get; }

    /// <summary>Null with no picture before.</summary>
    public Predictor? Predictor { get; }

    /// <summary>Whether the model goes by the prediction, since the last <see cref="Refresh"/>.</summary>
    public bool IsTemporal { get; private set; }

    /// <summary>The mean size of the known coefficients round each, by component.</summary>
    public FloatPlane[] Sizes { get; }

    /// <summary>The same for how far the prediction misses them.</summary>
    public FloatPlane[] Misses { get; }

    /// <summary>How far the picture before was from its own prediction. Null if that is not known.</summary>
    public FloatPlane[]? LastMisses { get; }

    /// <summary>Takes in what has become known.</summary>
    /// <param name="mayPredict">If not, it goes by the frame alone.</param>
    /// <param name="heedsCuts">Whether it does so too where the picture before seems to be of another scene.</param>
    public void Refresh(bool mayPredict, bool heedsCuts = true)
    {
        IsTemporal = mayPredict && Predictor is not null;
        if (IsTemporal)
        {
            using var lender = new PlaneLender();
            Predictor!.Predict(Known, _expected);
            IsTemporal = !heedsCuts || !new Agreement(Transform, Known, Predictor.Coefficients, lender).IsCut;
        }

        for (int component = 0; component < Sizes.Length; component++)
        {
            Span<float> middles = Known.Middles[component].Samples;
            Span<float> sizes = Sizes[component].Samples;
            Span<float> misses = Misses[component].Samples;
            misses.Clear();
            if (IsTemporal)
            {
                TensorPrimitives.Subtract(Predictor!.Coefficients[component].Samples, middles, misses);
                TensorPrimitives.Abs(misses, misses);
                TensorPrimitives.Multiply(Known.Reaches[component].Samples, Tolerance, sizes);
                TensorPrimitives.Subtract(misses, sizes, misses);
                TensorPrimitives.Max(misses, 0, misses);
                Misses[component].Blur();
            }

            TensorPrimitives.Abs(middles, sizes);
            Sizes[component].Blur();
        }
    }

    public void Dispose() => _lender.Dispose();

    // Predicts the picture before from the one before that, to learn how things were moving and where prediction fails.
    private (MotionField? Expected, FloatPlane[]? Misses) Rehearse(Picture latest, Picture earlier)
    {
        using var lender = new PlaneLender();
        FloatPlane[] coefficients = Transform.ComponentsOf(latest, _lender);
        Array.ForEach(coefficients, plane => Transform.Analyse(plane, Transform.Levels));
        var known = new KnownRanges(Transform, lender);
        foreach (Subband band in Index.Layout.BandsOf(0))
        {
            float reach = ReachInPicture / FrameTransform.GainOf(band);
            for (int y = band.Y; y < band.Y + band.Height; y++)
            {
                known.Reaches[0].Row(y).Slice(band.X, band.Width).Fill(reach);
                Span<float> middles = known.Middles[0].Row(y);
                Span<float> row = coefficients[0].Row(y);
                for (int x = band.X; x < band.X + band.Width; x++)
                {
                    middles[x] = Math.Abs(row[x]) > reach ? row[x] : 0;
                }
            }
        }

        var predictor = new Predictor(Transform, earlier, lender);
        predictor.Predict(known);
        if (new Agreement(Transform, known, predictor.Coefficients, lender).IsCut)
        {
            return default;
        }

        foreach ((FloatPlane plane, FloatPlane predicted) in coefficients.Zip(predictor.Coefficients))
        {
            TensorPrimitives.Subtract(plane.Samples, predicted.Samples, plane.Samples);
            TensorPrimitives.Abs(plane.Samples, plane.Samples);
            plane.Blur();
        }

        return (new MotionField(latest.Width, latest.Height).Add(predictor.Motion, ShareOfLastMotion), coefficients);
    }
}
