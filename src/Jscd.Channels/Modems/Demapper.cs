using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    // Each step is one long chain, so each sweeps over a block of vectors, in which the processor can overlap many.
    private const int BlockVectors = 16;

    private readonly float _precision = (float)(1 / noiseVariance);

    // With two points, each sum has one term.
    private readonly bool _sums = kind == DemapperKind.Exact && modulation.PartBits > 1;

    /// <param name="received">Each span is padded to whole vectors.</param>
    /// <param name="llrs">Gets log P(0)/P(1) for each bit. It may end within a symbol.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Demap(ReceivedSymbols received, Span<float> llrs)
    {
        int labels = modulation.Points.Length;
        Span<Vector<float>> metrics = stackalloc Vector<float>[labels * BlockVectors];
        Span<Vector<float>> likelihoods = stackalloc Vector<float>[metrics.Length];
        Span<Vector<float>> ofZero = stackalloc Vector<float>[BlockVectors];
        Span<Vector<float>> ofOne = stackalloc Vector<float>[BlockVectors];
        Span<Vector<float>> scratch = stackalloc Vector<float>[BlockVectors];
        int stride = modulation.Bits;
        int vectors = (modulation.SymbolsFor(llrs.Length) + Vector<float>.Count - 1) / Vector<float>.Count;
        for (int first = 0; first < vectors; first += BlockVectors)
        {
            int count = Math.Min(BlockVectors, vectors - first);
            ReadOnlySpan<Vector<float>> gains = MemoryMarshal.Cast<float, Vector<float>>(received.Gains).Slice(first, count);
            ReadOnlySpan<Vector<float>> inPhase = MemoryMarshal.Cast<float, Vector<float>>(received.InPhase).Slice(first, count);
            ReadOnlySpan<Vector<float>> quadrature = MemoryMarshal.Cast<float, Vector<float>>(received.Quadrature).Slice(first, count);
            for (int part = 0; part < modulation.Parts; part++)
            {
                FillMetrics(part == 0 ? inPhase : quadrature, quadrature, gains, scratch, metrics);
                if (_sums)
                {
                    ToLikelihoods(metrics[..(labels * count)], likelihoods);
                }

                for (int bit = 0; bit < modulation.PartBits; bit++)
                {
                    int mask = labels >> (bit + 1);
                    LogLikelihoods(metrics, likelihoods, mask, 0, scratch, ofZero[..count]);
                    LogLikelihoods(metrics, likelihoods, mask, mask, scratch, ofOne[..count]);
                    Scatter(ofZero[..count], ofOne, llrs, (first * Vector<float>.Count * stride) + (bit * modulation.Parts) + part, stride);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(Span<Vector<float>> ofZero, ReadOnlySpan<Vector<float>> ofOne, Span<float> llrs, int at, int stride)
    {
        for (int i = 0; i < ofZero.Length; i++)
        {
            ofZero[i] -= ofOne[i];
        }

        foreach (float llr in MemoryMarshal.Cast<Vector<float>, float>(ofZero))
        {
            if ((uint)at >= (uint)llrs.Length)
            {
                return;
            }

            llrs[at] = llr;
            at += stride;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToLikelihoods(ReadOnlySpan<Vector<float>> metrics, Span<Vector<float>> likelihoods)
    {
        for (int i = 0; i < metrics.Length; i++)
        {
            likelihoods[i] = PortableMath.Exp(Vector.MaxNative(metrics[i], new Vector<float>(LeastExponent)));
        }
    }

    // Unlike the native maximum, this picks the same one of +0 and -0 on every processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Larger(Vector<float> left, Vector<float> right) =>
        Vector.ConditionalSelect(Vector.GreaterThan(left, right), left, right);

    // -|y - g p|^2 / (2 variance) for each point p, less that of the likeliest. The term in |y|^2 is common to all, and left out.
    // Each point has a row, with a vector for each of the block's.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillMetrics(
        ReadOnlySpan<Vector<float>> x,
        ReadOnlySpan<Vector<float>> y,
        ReadOnlySpan<Vector<float>> gains,
        Span<Vector<float>> best,
        Span<Vector<float>> metrics
    )
    {
        (float X, float Y)[] points = modulation.Points;
        var precision = new Vector<float>(_precision);
        for (int i = 0; i < x.Length; i++)
        {
            best[i] = new Vector<float>(float.MinValue);
        }

        for (int label = 0; label < points.Length; label++)
        {
            var pointX = new Vector<float>(points[label].X);
            var pointY = new Vector<float>(points[label].Y);
            Vector<float> halfEnergy = ((pointX * pointX) + (pointY * pointY)) * 0.5f;
            Span<Vector<float>> row = metrics.Slice(label * x.Length, x.Length);
            for (int i = 0; i < row.Length; i++)
            {
                Vector<float> metric = ((x[i] * pointX) + (y[i] * pointY) - (gains[i] * halfEnergy)) * (gains[i] * precision);
                row[i] = metric;
                best[i] = Larger(best[i], metric);
            }
        }

        for (int label = 0; label < points.Length; label++)
        {
            Span<Vector<float>> row = metrics.Slice(label * x.Length, x.Length);
            for (int i = 0; i < row.Length; i++)
            {
                row[i] -= best[i];
            }
        }
    }

    // Of the points whose labels have one value under a mask.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LogLikelihoods(
        ReadOnlySpan<Vector<float>> metrics,
        ReadOnlySpan<Vector<float>> likelihoods,
        int mask,
        int value,
        Span<Vector<float>> sums,
        Span<Vector<float>> best
    )
    {
        metrics.Slice(value * best.Length, best.Length).CopyTo(best);
        likelihoods.Slice(value * best.Length, best.Length).CopyTo(sums);
        for (int label = value; (label = (((label | mask) + 1) & ~mask) | value) < modulation.Points.Length;)
        {
            ReadOnlySpan<Vector<float>> row = metrics.Slice(label * best.Length, best.Length);
            ReadOnlySpan<Vector<float>> terms = likelihoods.Slice(label * best.Length, best.Length);
            for (int i = 0; i < best.Length; i++)
            {
                best[i] = Larger(best[i], row[i]);
                sums[i] += terms[i];
            }
        }

        for (int i = 0; _sums && i < best.Length; i++)
        {
            best[i] = Vector.ConditionalSelect(
                Vector.LessThan(best[i], new Vector<float>(LeastSummed)),
                best[i],
                PortableMath.Log(sums[i])
            );
        }
    }
}
