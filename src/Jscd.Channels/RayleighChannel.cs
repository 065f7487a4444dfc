using System.Buffers;
using System.Numerics.Tensors;

namespace Jscd.Channels;

/// <summary>
/// BPSK with coherent detection through flat Rayleigh fading, independent from symbol to symbol, with a mean power gain of 1.
/// </summary>
internal sealed class RayleighChannel(SignalToNoise snr, ulong seed, bool receiverKnowsGains) : IChannel
{
    /// <summary>Half the square root of pi.</summary>
    public const float MeanGain = 0.886226925f;

    private readonly AwgnChannel _noise = new(snr, seed);

    // Liu and Daut, equation 7 with channel state information, and equation 8 without.
    public void Transmit(int frame, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        float[] buffer = ArrayPool<float>.Shared.Rent(bits.Length);
        Span<float> gains = buffer.AsSpan(0, bits.Length);
        new CounterRandom(seed, (uint)frame).FillRayleigh(gains);
        Bpsk.Modulate(bits, llrs);
        TensorPrimitives.Multiply(llrs, gains, llrs);
        _noise.AddNoiseAndDemodulate(frame, llrs);
        if (!receiverKnowsGains)
        {
            gains.Fill(MeanGain);
        }

        TensorPrimitives.Multiply(llrs, gains, llrs);
        ArrayPool<float>.Shared.Return(buffer);
    }

    public float[]? KnownGains(int frame, int symbols)
    {
        float[]? gains = receiverKnowsGains ? new float[symbols] : null;
        new CounterRandom(seed, (uint)frame).FillRayleigh(gains);
        return gains;
    }
}
