using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using Jscd.Channels.Fading;
using Jscd.Core;

namespace Jscd.Channels.Modems;

/// <summary>Complex symbols through Gaussian noise, and through flat fading if there is any, with coherent detection.</summary>
/// <remarks>The noise is circular and the receiver knows the phase, so only the size of a gain matters.</remarks>
internal sealed class ComplexChannel(ChannelSettings settings) : IChannel
{
    private const int Planes = 4;

    private readonly Demapper _demapper = new(settings.Modulation, settings.Demapper, settings.Snr.NoiseVariance);
    private readonly IFading? _fading = settings.CreateFading();
    private readonly float? _assumedGain = settings.AssumedGain;
    private readonly float _deviation = (float)Math.Sqrt(settings.Snr.NoiseVariance);

    // Each axis has a stream of its own, so a symbol's noise does not depend on how many follow it.
    private readonly ulong _quadratureSeed = SplitMix.For(settings.Seed, "quadrature", 0).Next();

    public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        int symbols = settings.Modulation.SymbolsFor(bits.Length);
        int padded = symbols + Vector<float>.Count;
        float[] buffer = ArrayPool<float>.Shared.Rent(Planes * padded);
        Span<float> inPhase = buffer.AsSpan(0, padded);
        Span<float> quadrature = buffer.AsSpan(padded, padded);
        Span<float> gains = buffer.AsSpan(2 * padded, padded);
        Span<float> noise = buffer.AsSpan(3 * padded, padded);
        inPhase[symbols..].Clear();
        quadrature[symbols..].Clear();
        gains.Fill(1);

        settings.Modulation.Map(bits, inPhase, quadrature);
        _fading?.Fill(airing, gains[..symbols]);
        Disturb(inPhase, gains, airing.RandomFrom(settings.Seed), noise);
        Disturb(quadrature, gains, airing.RandomFrom(_quadratureSeed), noise);
        if (_assumedGain is { } gain)
        {
            gains.Fill(gain);
        }

        _demapper.Demap(new ReceivedSymbols(inPhase, quadrature, gains), llrs);
        ArrayPool<float>.Shared.Return(buffer);
    }

    private void Disturb(Span<float> axis, ReadOnlySpan<float> gains, CounterRandom random, Span<float> noise)
    {
        random.FillNormal(noise);
        TensorPrimitives.Multiply(noise, _deviation, noise);
        TensorPrimitives.Multiply(axis, gains, axis);
        TensorPrimitives.Add(axis, noise, axis);
    }
}
