using System.Buffers;
using System.Numerics.Tensors;

namespace Jscd.Channels;

/// <summary>BPSK through additive white Gaussian noise.</summary>
internal sealed class AwgnChannel(SignalToNoise snr, ulong seed) : IChannel
{
    private readonly float _deviation = (float)Math.Sqrt(snr.NoiseVariance);
    private readonly float _llrPerVolt = (float)(2 / snr.NoiseVariance);

    public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        Bpsk.Modulate(bits, llrs);
        AddNoiseAndDemodulate(airing, llrs);
    }

    /// <summary>Turns a signal x into 2 (x + noise) / variance, which is equation 3 of Liu and Daut.</summary>
    public void AddNoiseAndDemodulate(Airing airing, Span<float> signal)
    {
        float[] buffer = ArrayPool<float>.Shared.Rent(signal.Length);
        Span<float> noise = buffer.AsSpan(0, signal.Length);
        airing.RandomFrom(seed).FillNormal(noise);
        TensorPrimitives.Multiply(noise, _deviation, noise);
        TensorPrimitives.AddMultiply(signal, noise, _llrPerVolt, signal);
        ArrayPool<float>.Shared.Return(buffer);
    }
}
