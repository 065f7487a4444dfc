using System.Numerics.Tensors;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Memory;

/// <summary>Predicts a frame's wavelet coefficients from the picture before, moved to fit what is known of them.</summary>
/// <remarks>It goes from coarse to fine. The coarse steps warp a low-pass band of the picture before, and so cost little.</remarks>
internal sealed class Predictor
{
    private const int StepsWhenCoarse = 4;
    private const int StepsAtHalfSize = 2;
    private const int StepsAtFullSize = 1;

    private readonly FrameTransform _transform;
    private readonly Warper[] _components;
    private readonly Warper[] _reductions;
    private readonly FloatPlane _slopesX;
    private readonly FloatPlane _slopesY;
    private readonly float[] _line;

    public Predictor(FrameTransform transform, Picture before, PlaneLender lender)
    {
        _transform = transform;
        FloatPlane[] planes = transform.ComponentsOf(before, lender);
        _components =
        [
            .. planes.Zip(transform.Layout.Grid.Components, (plane, format) => new Warper(plane, format.Across, format.Down, lender)),
        ];
        _reductions = new Warper[transform.Levels + 1];
        _reductions[0] = _components[0];
        FloatPlane low = planes[0];
        for (int reduction = 1; reduction < _reductions.Length; reduction++)
        {
            low = LowPass(low);
            _reductions[reduction] = new Warper(low, 1 << reduction, 1 << reduction, lender);
        }

        Coefficients = planes;
        _slopesX = lender.ZerosLike(planes[0]);
        _slopesY = lender.ZerosLike(planes[0]);
        _line = new float[planes[0].Width + 4];
        Motion = new MotionField(before.Width, before.Height);
        Fit = new MotionEquations(Motion, 0);
    }

    /// <summary>By component, after <see cref="Predict"/>.</summary>
    public FloatPlane[] Coefficients { get; }

    public MotionField Motion { get; private set; }

    /// <summary>The equations of the last step, which say how well each cell's motion is known.</summary>
    public MotionEquations Fit { get; private set; }

    /// <param name="known">Of the frame. Only its first component steers the motion.</param>
    /// <param name="expected">The motion to start from, and to keep where nothing is known. Null is none.</param>
    public void Predict(KnownRanges known, MotionField? expected = null)
    {
        var change = new MotionField(_components[0].Width, _components[0].Height, CellLog2At(_reductions.Length - 1));
        for (int reduction = _reductions.Length - 1; reduction >= 0; reduction--)
        {
            change = change.Resampled(CellLog2At(reduction));
            MotionField? start = expected?.Resampled(change.CellLog2);
            int steps = reduction switch
            {
                0 => StepsAtFullSize,
                1 => StepsAtHalfSize,
                _ => StepsWhenCoarse,
            };
            for (int step = 0; step < steps; step++)
            {
                Fit = Linearise(known, start is null ? change : change.Resampled(change.CellLog2).Add(start), reduction);
                Fit.Solve(change);
            }
        }

        Motion = expected is null ? change : change.Add(expected);
        foreach ((Warper warper, FloatPlane plane) in _components.Zip(Coefficients))
        {
            warper.Warp(Motion, plane);
            _transform.Analyse(plane, _transform.Levels);
        }
    }

    private static int CellLog2At(int reduction) => Math.Max(MotionField.FinestCellLog2, reduction + 2);

    private static void Derivative(
        ReadOnlySpan<float> twoBack,
        ReadOnlySpan<float> back,
        ReadOnlySpan<float> on,
        ReadOnlySpan<float> twoOn,
        Span<float> slopes
    )
    {
        TensorPrimitives.Subtract(on, back, slopes);
        TensorPrimitives.Multiply(slopes, 8, slopes);
        TensorPrimitives.Subtract(slopes, twoOn, slopes);
        TensorPrimitives.AddMultiply(slopes, twoBack, 1f / 12, slopes);
    }

    private FloatPlane LowPass(FloatPlane plane)
    {
        _transform.Analyse(plane, 1);
        FloatPlane low = plane.Resized(TileLayout.Halved(plane.Width, 1), TileLayout.Halved(plane.Height, 1));
        for (int y = 0; y < low.Height; y++)
        {
            plane.Row(y)[..low.Width].CopyTo(low.Row(y));
        }

        return low;
    }

    private MotionEquations Linearise(KnownRanges known, MotionField motion, int reduction)
    {
        Warper warper = _reductions[reduction];
        (int width, int height) = (warper.Width, warper.Height);
        FloatPlane warped = Coefficients[0].Resized(width, height);
        FloatPlane slopesX = _slopesX.Resized(width, height);
        FloatPlane slopesY = _slopesY.Resized(width, height);
        warper.Warp(motion, warped);
        Differentiate(warped, slopesX, slopesY);

        // Slopes are too small for the integer wavelet, and the two are alike enough.
        int levels = _transform.Levels - reduction;
        _transform.Analyse(warped, levels);
        Wavelet<float, Irreversible97>.Analyse(slopesX.Samples, width, height, levels);
        Wavelet<float, Irreversible97>.Analyse(slopesY.Samples, width, height, levels);
        var equations = new MotionEquations(motion, reduction);
        foreach (Subband band in _transform.Layout.BandsOf(0).Where(band => band.Level > reduction || band.Index == 0))
        {
            equations.Add(band, FrameTransform.GainOf(band), known, [warped, slopesX, slopesY]);
        }

        return equations;
    }

    private void Differentiate(FloatPlane plane, FloatPlane slopesX, FloatPlane slopesY)
    {
        int width = plane.Width;
        Span<float> line = _line.AsSpan(0, width + 4);
        Span<float> Near(int y) => plane.Row(Math.Clamp(y, 0, plane.Height - 1));
        for (int y = 0; y < plane.Height; y++)
        {
            plane.Row(y).CopyTo(line[2..]);
            line[..2].Fill(line[2]);
            line[^2..].Fill(line[^3]);
            Derivative(line[..width], line.Slice(1, width), line.Slice(3, width), line[4..], slopesX.Row(y));
            Derivative(Near(y - 2), Near(y - 1), Near(y + 1), Near(y + 2), slopesY.Row(y));
        }
    }
}
