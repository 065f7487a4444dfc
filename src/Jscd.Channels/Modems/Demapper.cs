using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;

namespace Jscd.Channels.Modems;

internal enum DemapperKind
{
    Exact,
    MaxLog,
}

/// <summary>What came for each symbol, with its phase set right, and the gain that the receiver takes it to have met.</summary>
internal readonly ref struct ReceivedSymbols(ReadOnlySpan<float> inPhase, ReadOnlySpan<float> quadrature, ReadOnlySpan<float> gains)
{
    public ReadOnlySpan<float> InPhase { get; } = inPhase;

    public ReadOnlySpan<float> Quadrature { get; } = quadrature;

    public ReadOnlySpan<float> Gains { get; } = gains;
}

/// <summary>Turns symbols into LLRs, one symbol in each vector lane. <see cref="ReferenceDemapper"/> is its plain form.</summary>
/// <param name="modulation">The constellation.</param>
/// <param name="kind">Whether each LLR sums over all points, or takes the nearest with a 0 and the nearest with a 1.</param>
/// <param name="noiseVariance">On each axis.</param>
internal sealed class Demapper(Modulation modulation, DemapperKind kind, double noiseVariance)
{
    // The least that PortableMath.Exp takes.
    private const float LeastExponent = -80;

    // Below this a sum would feel that floor, so its largest term stands for it. No decoder tells such LLRs apart.
    private const float LeastSummed = -60;

    private readonly float _precision = (float)(1 / noiseVariance);

    // With two points, each sum has one term.
    private readonly bool _sums = kind == DemapperKind.Exact && modulation.PartBits > 1;

    /// <param name="received">Each span is padded to whole vectors.</param>
    /// <param name="llrs">Gets log P(0)/P(1) for each bit. It may end within a symbol.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Demap(ReceivedSymbols received, Span<float> llrs)
    {
        Span<Vector<float>> metrics = stackalloc Vector<float>[modulation.Points.Length];
        Span<Vector<float>> likelihoods = stackalloc Vector<float>[metrics.Length];
        Span<float> lanes = stackalloc float[Vector<float>.Count];
        int stride = modulation.Bits;
        for (int symbol = 0; symbol * stride < llrs.Length; symbol += lanes.Length)
        {
            var gain = new Vector<float>(received.Gains[symbol..]);
            var inPhase = new Vector<float>(received.InPhase[symbol..]);
            var quadrature = new Vector<float>(received.Quadrature[symbol..]);
            for (int part = 0; part < modulation.Parts; part++)
            {
                FillMetrics(part == 0 ? inPhase : quadrature, quadrature, gain, metrics);
                for (int label = 0; _sums && label < metrics.Length; label++)
                {
                    likelihoods[label] = PortableMath.Exp(Vector.MaxNative(metrics[label], new Vector<float>(LeastExponent)));
                }

                for (int bit = 0; bit < modulation.PartBits; bit++)
                {
                    int mask = metrics.Length >> (bit + 1);
                    (LogLikelihood(metrics, likelihoods, mask, 0) - LogLikelihood(metrics, likelihoods, mask, mask)).CopyTo(lanes);
                    Scatter(lanes, llrs, (symbol * stride) + (bit * modulation.Parts) + part, stride);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(ReadOnlySpan<float> lanes, Span<float> llrs, int first, int stride)
    {
        for (int lane = 0, at = first; lane < lanes.Length && at < llrs.Length; lane++, at += stride)
        {
            llrs[at] = lanes[lane];
        }
    }

    // Unlike the native maximum, this picks the same one of +0 and -0 on every processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Larger(Vector<float> left, Vector<float> right) =>
        Vector.ConditionalSelect(Vector.GreaterThan(left, right), left, right);

    // -|y - g p|^2 / (2 variance) for each point p, less that of the likeliest. The term in |y|^2 is common to all, and left out.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FillMetrics(Vector<float> x, Vector<float> y, Vector<float> gain, Span<Vector<float>> metrics)
    {
        Vector<float> scale = gain * _precision;
        Vector<float> best = new(float.MinValue);
        (float X, float Y)[] points = modulation.Points;
        for (int label = 0; label < metrics.Length; label++)
        {
            (float pointX, float pointY) = points[label];
            float halfEnergy = ((pointX * pointX) + (pointY * pointY)) / 2;
            metrics[label] = ((x * pointX) + (y * pointY) - (gain * halfEnergy)) * scale;
            best = Larger(best, metrics[label]);
        }

        foreach (ref Vector<float> metric in metrics)
        {
            metric -= best;
        }
    }

    // Of the points whose labels have one value under a mask.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> LogLikelihood(ReadOnlySpan<Vector<float>> metrics, ReadOnlySpan<Vector<float>> likelihoods, int mask, int value)
    {
        Vector<float> best = new(float.MinValue);
        Vector<float> sum = Vector<float>.Zero;
        for (int label = value; label < metrics.Length; label = (((label | mask) + 1) & ~mask) | value)
        {
            best = Larger(best, metrics[label]);
            sum += likelihoods[label];
        }

        return _sums ? Vector.ConditionalSelect(Vector.LessThan(best, new Vector<float>(LeastSummed)), best, PortableMath.Log(sum)) : best;
    }
}
