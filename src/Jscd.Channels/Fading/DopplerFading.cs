using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;

namespace Jscd.Channels.Fading;

/// <summary>Clarke's model: scatter is a sum of equal rays from evenly spaced directions, each with its own shift and phase.</summary>
/// <remarks>
/// A sum of sinusoids can be worked out for any time without the times before it. It is taken at knots, and joined by straight
/// lines where many symbols lie between two. The steady ray of Rician fading comes from the side, and so has no shift.
/// </remarks>
internal sealed class DopplerFading : IFading
{
    private const int Rays = 64;

    // In each cycle of the largest shift. A line between two is then within 0.2% of the fastest ray.
    private const int Knots = 64;

    // Keeps the directions from being symmetric, where rays would pair up and the two axes would differ.
    private const double Skew = 0.25;

    private readonly Rice _rice;
    private readonly double _symbolRateHz;
    private readonly double _cyclesPerSymbol;
    private readonly (double Shift, double Phase)[] _rays = new (double, double)[Rays];

    public DopplerFading(Rice rice, ulong seed, double shiftHz, double symbolRateHz)
    {
        _rice = rice;
        _symbolRateHz = symbolRateHz;
        _cyclesPerSymbol = shiftHz / symbolRateHz;
        var random = SplitMix.For(seed, "doppler", 0);
        for (int ray = 0; ray < Rays; ray++)
        {
            float fromBroadside = (float)(Math.PI * (((ray + Skew) / Rays) - 0.5));
            _rays[ray] = (PortableMath.SinCos(new Vector<float>(fromBroadside)).Sin[0], random.NextShare());
        }
    }

    public void Fill(Airing airing, Span<float> gains)
    {
        double firstCycle = airing.FirstSymbol(gains.Length, _symbolRateHz) * _cyclesPerSymbol;
        int padded = gains.Length + (2 * Vector<float>.Count);
        float[] buffer = ArrayPool<float>.Shared.Rent(3 * padded);
        Span<float> x = buffer.AsSpan(0, padded);
        Span<float> y = buffer.AsSpan(padded, padded);
        Span<float> sizes = buffer.AsSpan(2 * padded, padded);
        double knotsPerSymbol = Knots * _cyclesPerSymbol;
        if (knotsPerSymbol > 0.5)
        {
            Scatter(firstCycle, _cyclesPerSymbol, gains.Length, x, y);
            for (int symbol = 0; symbol < gains.Length; symbol += Vector<float>.Count)
            {
                _rice.GainOf(new Vector<float>(x[symbol..]), new Vector<float>(y[symbol..])).CopyTo(sizes[symbol..]);
            }
        }
        else
        {
            double firstKnot = Math.Floor(firstCycle * Knots);
            double offset = (firstCycle * Knots) - firstKnot;
            Scatter(firstKnot / Knots, 1.0 / Knots, (int)(offset + (gains.Length * knotsPerSymbol)) + 2, x, y);
            Join(x, y, offset, knotsPerSymbol, gains.Length, sizes);
        }

        sizes[..gains.Length].CopyTo(gains);
        ArrayPool<float>.Shared.Return(buffer);
    }

    /// <summary>The complex scatter at evenly spaced times, counted in cycles of the largest shift. Each axis has variance 1.</summary>
    /// <remarks>The spans must have room for whole vectors.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(double firstCycle, double stepCycles, int count, Span<float> x, Span<float> y)
    {
        float amplitude = MathF.Sqrt(2f / Rays);
        for (int first = 0; first < count; first += Vector<float>.Count)
        {
            Vector<double> steps = Vector<double>.Indices + new Vector<double>(first);
            Vector<double> early = (steps * stepCycles) + new Vector<double>(firstCycle);
            Vector<double> late = ((steps + new Vector<double>(Vector<double>.Count)) * stepCycles) + new Vector<double>(firstCycle);
            Vector<float> sumX = Vector<float>.Zero;
            Vector<float> sumY = Vector<float>.Zero;
            foreach ((double shift, double phase) in _rays)
            {
                // Half the angle is within the reach of the portable sine.
                Vector<float> turns = Vector.Narrow(PartTurns(early, shift, phase), PartTurns(late, shift, phase));
                (Vector<float> sin, Vector<float> cos) = PortableMath.SinCos(turns * MathF.PI);
                sumX += (cos * cos) - (sin * sin);
                sumY += sin * cos * 2;
            }

            (sumX * amplitude).CopyTo(x[first..]);
            (sumY * amplitude).CopyTo(y[first..]);
        }
    }

    // From -1/2 to 1/2. Doubles keep the phase exact enough after days of running.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> PartTurns(Vector<double> cycles, double shift, double phase)
    {
        Vector<double> turns = (cycles * shift) + new Vector<double>(phase);
        return turns - Vector.Round(turns);
    }

    // A stretch's last vector runs over into the next stretch, which then overwrites it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(ReadOnlySpan<float> x, ReadOnlySpan<float> y, double offset, double knotsPerSymbol, int symbols, Span<float> sizes)
    {
        for (int knot = 0, first = 0, end; first < symbols; knot++, first = end)
        {
            end = (int)Math.Min(symbols, Math.Ceiling((knot + 1 - offset) / knotsPerSymbol));
            var firstShare = new Vector<float>((float)(offset + (first * knotsPerSymbol) - knot));
            for (int symbol = first; symbol < end; symbol += Vector<float>.Count)
            {
                Vector<float> steps = Vector.ConvertToSingle(Vector<int>.Indices + new Vector<int>(symbol - first));
                Vector<float> share = firstShare + (steps * (float)knotsPerSymbol);
                Vector<float> betweenX = new Vector<float>(x[knot]) + (share * (x[knot + 1] - x[knot]));
                Vector<float> betweenY = new Vector<float>(y[knot]) + (share * (y[knot + 1] - y[knot]));
                _rice.GainOf(betweenX, betweenY).CopyTo(sizes[symbol..]);
            }
        }
    }
}
