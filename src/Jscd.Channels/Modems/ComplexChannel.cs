using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Channels.Fading;
using Jscd.Core;

namespace Jscd.Channels.Modems;

/// <summary>Complex symbols through Gaussian noise, and through flat fading if there is any, with coherent detection.</summary>
/// <remarks>The noise is circular and the receiver knows the phase, so only the size of a gain matters.</remarks>
internal sealed class ComplexChannel(ChannelSettings settings) : IChannel
{
    private const int ChunkSymbols = CounterRandom.ChunkLength;
    private const int ChunksInPiece = 16;

    private readonly Demapper _demapper = new(settings.Modulation, settings.Demapper, settings.Snr.NoiseVariance);
    private readonly IFading? _fading = settings.CreateFading();
    private readonly float? _assumedGain = settings.AssumedGain;
    private readonly float _deviation = (float)Math.Sqrt(settings.Snr.NoiseVariance);

    // Each axis has a stream of its own, so a symbol's noise does not depend on how many follow it.
    private readonly ulong _quadratureSeed = SplitMix.For(settings.Seed, "quadrature", 0).Next();

    public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        float[]? fades = RentFades(airing, bits.Length);
        Transmit(airing, firstSymbol: 0, fades, bits, llrs);
        Return(fades);
    }

    public void TransmitFrame(Airing airing, byte[] bits, float[] llrs)
    {
        float[]? fades = RentFades(airing, bits.Length);
        Pieces.Share(bits.Length, ChunksInPiece * ChunkSymbols * settings.Modulation.Bits, (first, count) =>
            Transmit(airing, first / settings.Modulation.Bits, fades, bits.AsSpan(first, count), llrs.AsSpan(first, count))
        );
        Return(fades);
    }

    private static void Return(float[]? fades)
    {
        if (fades is not null)
        {
            ArrayPool<float>.Shared.Return(fades);
        }
    }

    private float[]? RentFades(Airing airing, int bits)
    {
        if (_fading is null)
        {
            return null;
        }

        int symbols = settings.Modulation.SymbolsFor(bits);
        float[] fades = ArrayPool<float>.Shared.Rent(symbols);
        _fading.Fill(airing, fades.AsSpan(0, symbols));
        return fades;
    }

    // A chunk at a time, which stays in the first cache from the mapper to the demapper.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transmit(Airing airing, int firstSymbol, float[]? fades, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        Span<float> inPhase = stackalloc float[ChunkSymbols];
        Span<float> quadrature = stackalloc float[ChunkSymbols];
        Span<float> gains = stackalloc float[ChunkSymbols];
        Span<float> noise = stackalloc float[ChunkSymbols];
        int chunkBits = ChunkSymbols * settings.Modulation.Bits;
        for (int first = 0, symbol = firstSymbol; first < bits.Length; first += chunkBits, symbol += ChunkSymbols)
        {
            int count = Math.Min(chunkBits, bits.Length - first);
            int symbols = settings.Modulation.SymbolsFor(count);
            gains.Fill(1);
            fades?.AsSpan(symbol, symbols).CopyTo(gains);
            settings.Modulation.Map(bits.Slice(first, count), inPhase, quadrature);
            airing.RandomFrom(settings.Seed).FillNormal(noise[..symbols], symbol);
            Disturb(inPhase, gains, noise, symbols);
            airing.RandomFrom(_quadratureSeed).FillNormal(noise[..symbols], symbol);
            Disturb(quadrature, gains, noise, symbols);
            if (_assumedGain is { } gain)
            {
                gains.Fill(gain);
            }

            _demapper.Demap(new ReceivedSymbols(inPhase, quadrature, gains), llrs.Slice(first, count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Disturb(Span<float> axis, ReadOnlySpan<float> gains, ReadOnlySpan<float> noise, int symbols)
    {
        for (int at = 0; at < symbols; at += Vector<float>.Count)
        {
            Vector<float> faded = new Vector<float>(axis[at..]) * new Vector<float>(gains[at..]);
            (faded + (new Vector<float>(noise[at..]) * _deviation)).CopyTo(axis[at..]);
        }
    }
}
