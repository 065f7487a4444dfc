using System.Buffers;
using System.Numerics.Tensors;
using Jscd.Channels.Fading;

namespace Jscd.Channels;

/// <summary>BPSK with coherent detection through flat fading.</summary>
/// <param name="snr">The mean.</param>
/// <param name="seed">Of the noise.</param>
/// <param name="fading">Gives the gains.</param>
/// <param name="assumedGain">What the receiver takes every gain to be, or null if it knows them.</param>
internal sealed class FadedBpskChannel(SignalToNoise snr, ulong seed, IFading fading, float? assumedGain) : IChannel
{
    private readonly AwgnChannel _noise = new(snr, seed);

    // Liu and Daut, equation 7 with channel state information, and equation 8 without.
    public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        float[] buffer = ArrayPool<float>.Shared.Rent(bits.Length);
        Span<float> gains = buffer.AsSpan(0, bits.Length);
        fading.Fill(airing, gains);
        Bpsk.Modulate(bits, llrs);
        TensorPrimitives.Multiply(llrs, gains, llrs);
        _noise.AddNoiseAndDemodulate(airing, llrs);
        if (assumedGain is { } gain)
        {
            gains.Fill(gain);
        }

        TensorPrimitives.Multiply(llrs, gains, llrs);
        ArrayPool<float>.Shared.Return(buffer);
    }
}
